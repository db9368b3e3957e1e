#include "compiler/series/passes.h"

#include "runtime/series/kernels.h"

namespace primrec::series {

bool is_series(const ir::Expr& expr) {
  return expr.is(ir::Op::kernel) && (&expr.kernel() == &runtime::kernels::series_with_modulus ||
                                     &expr.kernel() == &runtime::kernels::series_without_modulus);
}

ir::Expr derive_ratio(const ir::Expr& series) { return series; }

std::optional<std::vector<ir::Expr>> product_tree(const ir::Expr&) { return {}; }

}  // namespace primrec::series
