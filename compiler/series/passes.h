#pragma once

#include <optional>
#include <vector>

#include "compiler/ir/expr.h"

// Both passes take one node whose functions are already simplified. Its operands may hold variables.
namespace primrec::series {

// Whether the node applies a kernel that `series(…)` is lowered to.
bool is_series(const ir::Expr& expr);

// The same real, summed from the ratio of its terms, or the node itself if they have no such ratio. Throws
// syntax::CompileError for a series that has neither a modulus nor a tail bound.
ir::Expr derive_ratio(const ir::Expr& series);

// The final states of a fold that is linear in them, computed by a product tree where that repays it. The
// results may still contain the fold, for small counts, so this comes after every other rule and runs once.
std::optional<std::vector<ir::Expr>> product_tree(const ir::Expr& fold);

}  // namespace primrec::series
