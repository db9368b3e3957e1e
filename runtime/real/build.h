#pragma once

#include "runtime/exact/value.h"
#include "runtime/real/operation.h"
#include "runtime/support/context.h"

// Making real numbers. Known rationals stay exact up to a size; all else becomes a node of the graph.
namespace primrec::runtime::real {

// For `add` to `max`, `power` with any exponent, and `root` with any natural degree.
Value combine(Context& context, Operation operation, const Value& x, const Value& y);
// For `negate` and the operations after it.
Value transform(Context& context, Operation operation, const Value& x);

}  // namespace primrec::runtime::real
