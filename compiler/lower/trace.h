#pragma once

#include <string>

#include "compiler/check/definition.h"
#include "runtime/support/function_ref.h"

namespace primrec::lower {

// Runs a function that has no parameters.
using Evaluate = FunctionRef<runtime::Value(const ir::Function&)>;

// Unfolds an exact expression by the defining equations, a step a line. After `max_steps` it skips to the
// value. Throws syntax::CompileError if the expression is a function or a real.
std::string trace(const check::Definition& expression, Evaluate evaluate, std::size_t max_steps = 60);

}  // namespace primrec::lower
