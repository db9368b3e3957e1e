#pragma once

#include "compiler/optimize/passes/passes.h"
#include "compiler/optimize/simplify/simplifier.h"

namespace primrec::optimize {

// Where a sum or product is only compared with a bound, makes its loop stop once the comparison is settled.
Expr stop_at_witnesses(Simplifier& simplifier, const Expr& expr, Pass solved);

}  // namespace primrec::optimize
