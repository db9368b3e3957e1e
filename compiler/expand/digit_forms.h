#pragma once

#include <optional>

#include "compiler/expand/workbench.h"

// A digit form is a `prcn`, `sprcn` or `rcn` node: an integer, and a closure that gives the digits' codes.
namespace primrec::expand {

// The form with the same digits, if the number is a form, the sum or difference of two, or a negation of
// these.
std::optional<ir::Expr> digit_form(Workbench& workbench, const ir::Expr& number);

// -1, 0 or 1.
ir::Expr digit_of_form(const ir::Expr& form, const ir::Expr& position);
// The partial sum times 2^count.
ir::Expr scaled_sum(const ir::Expr& form, const ir::Expr& count);

// The code of the digit r(1) - 2 r(0). It mentions `r` once, since a word has to write out each mention.
ir::Expr code_of_step(FunctionRef<ir::Expr(const ir::Expr&)> r);

}  // namespace primrec::expand
