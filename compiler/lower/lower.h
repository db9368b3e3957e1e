#pragma once

#include "compiler/check/definition.h"
#include "compiler/ir/expr.h"

namespace primrec::lower {

// The function of a definition or an expression, with the same parameters. It is made once, when first asked
// for. Throws syntax::CompileError, for instance for a series whose tail cannot be bounded.
const ir::Function& lower(const check::Definition& definition);

}  // namespace primrec::lower
