#pragma once

#include <string>

#include "compiler/ir/expr.h"

namespace primrec::ir {

// One node a line, after the functions that it uses.
std::string print(const Function& function);
// On one line, for tests and debugging; shared nodes are repeated.
std::string print(const Expr& expr);

}  // namespace primrec::ir
