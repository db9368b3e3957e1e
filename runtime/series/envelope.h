#pragma once

#include "runtime/series/term.h"

namespace primrec::runtime::series {

// Whether the ratio of consecutive terms tends to less than 1 in magnitude.
bool shrinks(Context& context, const Term& term);

// Proved upper bounds on a term. It walks the indices in blocks, bounding the ratio on each by interval
// arithmetic, until a bound below 1 holds for all later indices. So it assumes nothing about where the terms
// begin to shrink. The weight's denominator is a non-zero integer, and is simply left out.
class Envelope {
 public:
  // The term's opaque factors are left out.
  Envelope(Term term, std::optional<Value> length);

  // The magnitudes of the terms from this index on add up to at most 2^-bits. Empty if no index can be
  // proved to do. The answer does not depend on earlier calls.
  std::optional<Value> terms_needed(Context& context, Log bits);
  // The same for all bits >= 0 at once, as a line in bits, with a rational slope, to be rounded up. It is
  // wasteful.
  std::optional<Linear> linear_terms_needed(Context& context);
  // Bounds the term's constants times the first j ratios.
  Log height(Context& context, std::uint64_t j);

 private:
  struct Block {
    Value first;
    Value length;
    Log height;  // at `first`
    Log slope;   // bounds each ratio
    Log weight;  // bounds the weight's polynomials
    Log rest;    // bounds the sum from `first` to infinity, or is infinite
  };

  bool extend(Context& context);
  Log weight_bound(Context& context, const Value& last) const;
  Log decay_from(Context& context, const Value& first) const;
  std::optional<std::size_t> first_with_rest_below(Context& context, Log bound);

  Term term_;
  Log constants_;
  std::optional<Value> length_;
  std::vector<Block> blocks_;
};

}  // namespace primrec::runtime::series
