#pragma once

#include "compiler/optimize/algebra/forms.h"
#include "compiler/optimize/method.h"

// Faster ways to run a loop that has no closed form, written as ordinary loops.
namespace primrec::optimize {

// Below this count the plain loop is as quick.
constexpr std::int64_t shortest_jump = 128;

// Names the best method that applies to a loop that is no bisection.
void choose_method(ir::Loop& loop);

// For a loop with any method but `plain` or `bisection`.
Exprs expand_jump(ir::Loop loop);

Expr expand_bisection(const Least& least, const ir::Origin& origin);

bool may_cycle(const ir::Loop& loop);
Exprs expand_cycle(const ir::Loop& loop);

bool can_leap(const ir::Loop& loop);
Exprs expand_leaps(const ir::Loop& loop);

bool can_run_backwards(const ir::Loop& loop);
Exprs expand_backwards(const ir::Loop& loop);

bool acts_only_at_divisors(const ir::Loop& loop);
Exprs expand_divisors(const ir::Loop& loop);

bool acts_only_at_cofactors(const ir::Loop& loop);
Exprs expand_cofactors(const ir::Loop& loop);

bool is_linear(const ir::Loop& loop);
// For a count of at least the number of states.
Exprs expand_matrix(const ir::Loop& loop);

}  // namespace primrec::optimize
