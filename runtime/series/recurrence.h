#pragma once

#include <vector>

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

namespace primrec::runtime::series {

// For n states, the n rows of step i: the rational coefficient of each state, and then a constant.
using StepRows = FunctionRef<std::vector<Value>(Context&, std::uint64_t)>;

// The number of terms or steps as a word; 0 if negative. Throws if no machine could take that many.
std::uint64_t term_count(const Value& count);

// The states after `count` affine steps, not in lowest terms. Steps are multiplied in trees that grow with
// the state, so a state that stays small costs time in proportion to the count. With `ends_at_zero`, a state
// or step that is all 0 is the end, however large the count.
std::vector<Value> run_recurrence(Context& context, const std::vector<Value>& start, const Value& count,
                                  StepRows rows, bool ends_at_zero = false);

}  // namespace primrec::runtime::series
