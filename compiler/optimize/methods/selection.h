#pragma once

#include "compiler/optimize/algebra/forms.h"

namespace primrec::optimize {

// Some of a loop's steps: for each `step` below `count`, the one at `index`, if that is `wanted` and in the
// loop's range. The indices of those must rise.
struct Selection {
  Expr count;
  Expr step;
  Expr index;
  Expr wanted;
};

// The state after only those steps where that `suffices`, and elsewhere the one given.
Exprs after_selected_steps(const ir::Loop& loop, const Selection& selection, const Expr& suffices,
                           Exprs otherwise);

}  // namespace primrec::optimize
