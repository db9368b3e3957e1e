#pragma once

#include "compiler/optimize/algebra/forms.h"

// A power or factorial that only serves as a bound need not be made in full.
namespace primrec::optimize {

// A comparison, minimum, monus, quotient or remainder with the same value, on a smaller huge operand.
Expr with_capped_operand(const Expr& node);

// The count of a loop, or if that is beyond any scan, perhaps a smaller number that is too.
Expr capped_count(const Expr& count);

}  // namespace primrec::optimize
