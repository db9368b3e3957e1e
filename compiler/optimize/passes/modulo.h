#pragma once

#include "compiler/optimize/algebra/forms.h"
#include "compiler/optimize/passes/passes.h"

namespace primrec::optimize {

// For x % m on integers: the same value, with the remainder taken inside powers, factorials, loops and
// callees, so that the large number is never made.
Expr take_remainder_early(const Expr& node, Pass planned);

}  // namespace primrec::optimize
