#pragma once

#include "compiler/ir/expr.h"

namespace primrec::ir {

// The value of a function with one result. Programs go through engine::Engine, which also keeps and compiles
// code.
Value interpret(runtime::Context& context, const Function& function, runtime::Arguments arguments);

}  // namespace primrec::ir
