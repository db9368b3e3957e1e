#pragma once

#include "compiler/optimize/algebra/forms.h"

// All that the prover knows about operations other than +, - and *. Each axiom is a condition that is true
// for all values of the operands.
namespace primrec::optimize {

Exprs axioms_of(const Expr& atom);
// What relates two powers of one base, or two remainders by one divisor, or null.
Expr axiom_of_pair(const Expr& a, const Expr& b);

}  // namespace primrec::optimize
