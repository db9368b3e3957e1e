#pragma once

#include "compiler/optimize/loops/rungs.h"

// A search may not end and a division may fail, so neither may be dropped or evaluated on the off chance.
namespace primrec::optimize {

// Whether every evaluation of the root evaluates the part.
bool always_evaluates(const Expr& root, const Expr& part);
// The value, after whichever of the `effects` it would not evaluate itself.
Expr after_effects(std::span<const Expr> effects, Expr value);

// Solves a loop whose only effects are in its count, its start, or invariants that every step evaluates.
Solution solve_around_effects(Simplifier& simplifier, const ir::Loop& loop);

}  // namespace primrec::optimize
