#include "compiler/codegen/digit_functions.h"

#include "compiler/ir/build.h"
#include "compiler/ir/reach.h"
#include "runtime/generalised/kernels.h"
#include "runtime/real/kernels.h"

namespace primrec::codegen {

std::unordered_set<ir::Function> digit_functions(std::span<const ir::Function> roots) {
  std::unordered_set<ir::Function> found;
  for (const ir::Function& function : ir::reachable_functions(roots))
    for (const ir::Expr& node : ir::post_order(function.results())) {
      const runtime::Kernel* kernel = node.is(ir::Op::kernel) ? &node.kernel() : nullptr;
      if ((kernel == &runtime::kernels::real_prcn || kernel == &runtime::kernels::real_sprcn ||
           kernel == &runtime::kernels::rcn_make) &&
          node[1].is(ir::Op::closure))
        found.insert(node[1].function());
    }
  return found;
}

}  // namespace primrec::codegen
