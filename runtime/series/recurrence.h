#pragma once

#include <vector>

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

namespace primrec::runtime::series {

// For n states, the n rows of step i: the rational coefficient of each state, and then a constant.
using StepRows = FunctionRef<std::vector<Value>(Context&, std::uint64_t)>;

// The states after `count` affine steps, not in lowest terms. Steps are multiplied in trees that grow with
// the state, so a state that stays small costs time in proportion to the count.
std::vector<Value> run_recurrence(Context& context, const std::vector<Value>& start, std::uint64_t count,
                                  StepRows rows);

}  // namespace primrec::runtime::series
