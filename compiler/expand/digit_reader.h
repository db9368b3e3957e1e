#pragma once

#include "compiler/expand/approximator.h"

// `digit` and `approx` as exact expressions. A number has many expansions, so these follow the rules by which
// the runtime picks one, as docs/numbers.md gives them.
namespace primrec::expand {

// -1, 0 or 1.
ir::Expr read_digit(Approximator& approximator, const ir::Expr& number, const ir::Expr& position);
// The partial sum times 2^count.
ir::Expr read_scaled_sum(Approximator& approximator, const ir::Expr& number, const ir::Expr& count);

}  // namespace primrec::expand
