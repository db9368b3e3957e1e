#pragma once

#include <unordered_set>

#include "compiler/ir/expr.h"

namespace primrec::codegen {

// The functions under these roots that the runtime will ask for blocks of digits.
std::unordered_set<ir::Function> digit_functions(std::span<const ir::Function> roots);

}  // namespace primrec::codegen
