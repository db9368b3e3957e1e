#pragma once

#include <string>

#include "compiler/ir/expr.h"

// The optimised native code of a function, with its callees, globals and closures.
namespace primrec::codegen {

std::string llvm_listing(const ir::Function& function);
std::string assembly_listing(const ir::Function& function);

}  // namespace primrec::codegen
