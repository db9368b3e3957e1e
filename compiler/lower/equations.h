#pragma once

#include <vector>

#include "compiler/check/definition.h"

namespace primrec::lower {

// The result of a definition's clauses at these parameters: a choice between them, in a fold if they recurse.
ir::Expr lower_clauses(const check::Definition& definition, const std::vector<ir::Expr>& parameters);

}  // namespace primrec::lower
