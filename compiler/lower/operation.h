#pragma once

#include <array>
#include <vector>

#include "compiler/check/builtin.h"
#include "compiler/ir/expr.h"

namespace primrec::lower {

// A built-in on operands that are lowered already.
struct Operation {
  check::Builtin builtin;
  check::Type result;
  std::vector<ir::Expr> operands;
  std::array<check::Type, 2> types;  // of the operands, unless it binds a variable
};

// For one that binds no variable and evaluates all its operands. The types choose between an operation of the
// IR and a kernel for reals.
ir::Expr lower_operation(Operation operation, const syntax::Span& span);

}  // namespace primrec::lower
