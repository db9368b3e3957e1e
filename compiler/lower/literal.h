#pragma once

#include <string_view>

#include "compiler/ir/expr.h"

namespace primrec::lower {

// A constant, unless the exponent is so large that the power must wait for the limits of an evaluation.
ir::Expr lower_literal(std::string_view text);

}  // namespace primrec::lower
