#pragma once

#include "compiler/optimize/simplify/simplifier.h"

// Case analysis: tries every way through the choices of an expression, and puts the cases together again.
namespace primrec::optimize {

// The shortest form found of `if condition then a else b`, where each branch is simplified for its case.
Expr join(Simplifier& simplifier, const Expr& condition, const Expr& then, const Expr& otherwise);
Exprs join(Simplifier& simplifier, const Expr& condition, const Exprs& then, const Exprs& otherwise);

// Simplifies, and then replaces each part by its cases where that is shorter. This is what turns products
// with sg, sums of monus and if-terms into one form.
Expr tidy(Simplifier& simplifier, const Expr& expr);
// Split into its cases even where that is longer, unless there are many.
Expr as_cases(Simplifier& simplifier, const Expr& expr);

}  // namespace primrec::optimize
