#pragma once

#include "compiler/optimize/loops/inquiry.h"

namespace primrec::optimize {

// state(0) = start, and state(step + 1) = next, which may mention `step` and the states.
struct Recurrence {
  Expr step;
  Exprs state;
  Exprs start;
  Exprs next;
};

// Each state as an expression in `step`. It solves the states in turn, so none may depend on a later one.
std::optional<Exprs> solve_recurrence(Inquiry& inquiry, const Recurrence& recurrence);

// For state(step + 1) = factor * state(step) + addend, where the addend is a sum of polynomials times powers.
// Null if it is not, or on a doubt.
Expr solve_linear_recurrence(Inquiry& inquiry, const Expr& step, const Expr& start, const Polynomial& factor,
                             const Polynomial& addend);

}  // namespace primrec::optimize
