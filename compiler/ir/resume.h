#pragma once

#include "compiler/ir/expr.h"
#include "runtime/support/function_ref.h"

// Finds the folds that can carry their state from one run to the next, which makes n runs cost n steps, not
// n^2.
namespace primrec::ir {

// `varies` tells whether an expression changes with the enclosing loop. The fold can resume if only its count
// does, and in a way that may keep growing.
bool can_resume(const Expr& fold, FunctionRef<bool(const Expr&)> varies);

// The callee's body in place of the call, if that exposes such a fold; else null.
Expr inline_to_resume(const Expr& call, FunctionRef<bool(const Expr&)> varies);

}  // namespace primrec::ir
