#pragma once

#include "compiler/optimize/loops/inquiry.h"

namespace primrec::optimize {

// The least value of a natural variable at which a margin is negative.
struct Crossing {
  Expr steps;  // null: there is none
};

// The margin is known not to be negative at 0. If there is a `bound`, the answer may be any number from the
// bound up when the true one is.
std::optional<Crossing> find_crossing(Inquiry& inquiry, const Expr& margin, const Expr& variable,
                                      const Expr& bound, const ir::Origin& origin);

// ir::least, for a condition that stays true once it is.
Expr bisection(const Expr& count, const Expr& index, const Expr& condition, const ir::Origin& origin);

}  // namespace primrec::optimize
