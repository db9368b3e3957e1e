#pragma once

#include "compiler/ir/expr.h"

namespace primrec::lower {

struct Polynomial {
  ir::Expr value;         // on exact operations only
  ir::Expr degree_bound;  // a nat, in which the variable does not occur
};

// Reads an expression as a polynomial in `variable` with rational coefficients, looking through calls, and
// through sums, products and other loops of one state. Throws syntax::CompileError if it is none.
Polynomial as_polynomial(const ir::Expr& expr, const ir::Expr& variable, const syntax::Span& span);

}  // namespace primrec::lower
