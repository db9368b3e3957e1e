#pragma once

#include "compiler/ir/expr.h"

namespace primrec::ir {

// A power of an integer to a small constant exponent, or a remainder of one, as the products that machine
// words can do inline. Null for any other node.
Expr as_products(const Expr& node);

}  // namespace primrec::ir
