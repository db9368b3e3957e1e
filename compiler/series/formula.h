#pragma once

#include <optional>

#include "compiler/ir/loop.h"

namespace primrec::series {

// An expression that builds the runtime's formula (runtime/series/formula.h) for a term in one variable.
ir::Expr formula_of(const ir::Binder& term);

// The formula itself, for analysis alone, if it holds nothing that only a run can tell.
std::optional<ir::Value> constant_formula(const ir::Expr& formula);

}  // namespace primrec::series
