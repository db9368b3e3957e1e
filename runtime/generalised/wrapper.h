#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

namespace primrec::runtime::generalised {

// Makes any outputs converge, by censoring those that pass the bound or jump too often. It starts at q(1) =
// 0.
class Wrapper {
 public:
  // `jumps` is a closure: there must be fewer than jumps(k) jumps of more than 2^-k.
  Wrapper(Value bound, Value jumps);

  // The next element: the output, or the last element again.
  Value pass(Context& context, const Value& output);

 private:
  struct Range {
    Value low;
    Value high;
  };

  // The greedy count of jumps, for the levels k from `first` to `last`, on which it has gone the same way.
  // The last band has no end, so a level already has its count when the sequence gets long enough to need it.
  struct Band {
    std::uint64_t first;
    std::uint64_t last;
    std::uint64_t count;
    std::uint64_t limit;          // the least jumps(k) of its levels so far
    std::optional<Range> window;  // of the elements since the last jump
  };

  void add_level(Context& context);
  // The bands as they would be with one more element.
  std::vector<Band> bands_with(Context& context, const Value& element) const;
  Band part_of(const Band& band, std::uint64_t first, std::uint64_t last) const;

  Value bound_;
  Value jumps_;
  Value last_;
  std::vector<std::uint64_t> limits_;  // jumps(1), jumps(2), ..., one for each element
  Charge charge_;
  std::vector<Band> bands_;
};

}  // namespace primrec::runtime::generalised
