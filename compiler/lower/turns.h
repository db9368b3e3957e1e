#pragma once

#include "compiler/ir/expr.h"

namespace primrec::lower {

// The turn counter of a unary closure, as runtime/generalised/kernels.h defines it. It is an ordinary pure
// function, made before any optimisation, so the optimiser may speed it up but cannot change the count.
ir::Expr turn_counter(const ir::Expr& closure);

}  // namespace primrec::lower
