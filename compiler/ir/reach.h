#pragma once

#include <vector>

#include "compiler/ir/expr.h"

namespace primrec::ir {

// Every function that the roots use at any depth, loop bodies and closures included, each after those it
// uses.
std::vector<Function> reachable_functions(std::span<const Function> roots);

}  // namespace primrec::ir
