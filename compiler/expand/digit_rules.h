#pragma once

#include "compiler/ir/expr.h"

namespace primrec::expand {

// Whether the number's digits are its nearest partial sums whatever its parameters are: it is never a digit
// form, a sum of two, or a limit with a modulus.
bool is_always_rounded(const ir::Expr& number);

}  // namespace primrec::expand
