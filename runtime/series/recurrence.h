#pragma once

#include <vector>

#include "runtime/exact/closure.h"
#include "runtime/real/ball.h"
#include "runtime/series/affine_map.h"

namespace primrec::runtime::series {

// The number of terms or steps as a word; 0 if negative. Throws if no machine could take that many.
std::uint64_t term_count(const Value& count);

// For a closure that gives a tuple.
std::vector<Value> elements_of_call(Context& context, const Closure& closure, std::uint64_t argument);

// The steps of a linear recurrence, which are multiplied in product trees.
struct Steps {
  // The steps from `from` up to `to`, at least one, as one map.
  AffineMap product(Context& context, std::uint64_t from, std::uint64_t to) const;
  // The states after `count` steps, not in lowest terms. The trees grow with the state, so a state that stays
  // small costs time in proportion to the count.
  std::vector<Value> run(Context& context, const std::vector<Value>& start, const Value& count) const;
  // The same on balls, with trees no longer than the precision.
  std::vector<real::Ball> run(const real::Arithmetic& arithmetic, std::vector<real::Ball> state,
                              std::uint64_t from, std::uint64_t to) const;

  FunctionRef<AffineMap(Context&, std::uint64_t)> map_at;
  // Whether an exact state or a step that is all 0 is the end, however large the count.
  bool ends_at_zero = false;
};

}  // namespace primrec::runtime::series
