#pragma once

#include "compiler/ir/expr.h"
#include "runtime/support/function_ref.h"

// Finds the folds that can carry their state from one run to the next, which makes n runs cost n steps, not
// n^2.
namespace primrec::ir {

// `varies` tells whether an expression changes with the enclosing loop. The fold can resume if only its count
// does, and in a way that may keep growing.
bool can_resume(const Expr& fold, FunctionRef<bool(const Expr&)> varies);

// Whether the callee holds such a fold.
bool resumes_if_inlined(const Expr& call, FunctionRef<bool(const Expr&)> varies);

}  // namespace primrec::ir
