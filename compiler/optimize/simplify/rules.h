#pragma once

#include "compiler/optimize/simplify/simplifier.h"

// The simplifier's rules. Each takes a node whose operands are simplified, and gives it back if it has no
// better.
namespace primrec::optimize {

// Leaves to run time whatever fails, is large or takes long.
Expr fold_constants(const Expr& node);

// These take nodes on pure integers.
Expr simplify_ring_operation(Simplifier& simplifier, const Expr& node);
Expr simplify_power(Simplifier& simplifier, const Expr& node);
Expr simplify_division(Simplifier& simplifier, const Expr& node);
Expr simplify_comparison(Simplifier& simplifier, const Expr& node);
Expr simplify_extremum(Simplifier& simplifier, const Expr& node);  // monus, min, max, abs and sign
Expr simplify_square_root(Simplifier& simplifier, const Expr& node);
Expr simplify_logarithm(Simplifier& simplifier, const Expr& node);
Expr simplify_binomial(Simplifier& simplifier, const Expr& node);
// For a quotient; null if nothing cancels.
Expr cancel_factorials(Simplifier& simplifier, const Expr& node);

// Rewrites x - y * (x // y) as x % y wherever that is shorter.
Polynomial fuse_remainders(Simplifier& simplifier, Polynomial polynomial);

// Whether its shape shows that it is 0 or 1.
bool is_boolean(const Expr& expr);
// The condition without the negations around it. Each one flips `truth`.
Expr without_negations(Expr condition, bool& truth);

}  // namespace primrec::optimize
