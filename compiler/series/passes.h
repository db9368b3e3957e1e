#pragma once

#include <optional>
#include <vector>

#include "compiler/ir/expr.h"

// The passes take one node whose functions are already simplified. Its operands may hold variables.
namespace primrec::series {

// Whether the node applies a kernel that `series(…)` is lowered to.
bool is_series(const ir::Expr& expr);

// The same real, with the formula from which the runtime finds the ratio of its terms. Throws
// syntax::CompileError for a series that has no modulus and is already known to have no tail bound.
ir::Expr derive_ratio(const ir::Expr& series);

// The final states of a fold that is linear in them, computed by a product tree where that repays it. The
// results still contain the fold, for small counts, so this comes after every other rule and runs once.
std::optional<std::vector<ir::Expr>> product_tree(const ir::Expr& fold);

// The fold's component, if the node is a result of `product_tree`; otherwise the node itself.
ir::Expr plain_form(const ir::Expr& expr);

}  // namespace primrec::series
