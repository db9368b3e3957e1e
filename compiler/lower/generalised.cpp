#include "compiler/lower/generalised.h"

#include "compiler/ir/build.h"
#include "compiler/ir/loop.h"
#include "compiler/lower/turns.h"
#include "runtime/generalised/kernels.h"

namespace primrec::lower {
namespace {

using check::Builtin;
using ir::Expr;
namespace kernels = runtime::kernels;

// From a closure of (i, m) to one of i that gives a closure of m.
Expr curried(const Expr& closure) {
  const ir::Binder both = ir::open_binder(closure);
  const Expr inner = ir::close_closure({{both.variables[1]}, both.body, both.origin});
  return ir::close_closure({{both.variables[0]}, inner, both.origin});
}

Expr gcn_form(const std::vector<Expr>& parts) {
  const Expr counter = parts[0].function().has(ir::may_diverge) ? turn_counter(parts[0]) : ir::constant(0);
  return ir::apply(kernels::gcn_make, {parts[0], counter, parts[1], parts[2]});
}

}  // namespace

Expr lower_generalised(Operation operation, const syntax::Span& span) {
  const std::vector<Expr>& operands = operation.operands;
  switch (operation.builtin) {
    case Builtin::rcn:
      return ir::apply(kernels::rcn_make, {operands[0], operands[1], turn_counter(operands[1])});
    case Builtin::digit: return ir::apply(kernels::rcn_digit, operands);
    case Builtin::approx: return ir::apply(kernels::rcn_approx, operands);
    case Builtin::ngcn:
      return ir::apply(kernels::ngcn_make, {operands[0], curried(operands[1]), operands[2]});
    case Builtin::gcn: return gcn_form(operands);
    case Builtin::to_gcn: return ir::apply(kernels::gcn_convert, operands);
    case Builtin::negate: return ir::apply(kernels::gcn_negate, operands);
    case Builtin::add: return ir::apply(kernels::gcn_add, operands);
    case Builtin::subtract:
      return ir::apply(kernels::gcn_add, {operands[0], ir::apply(kernels::gcn_negate, {operands[1]})});
    case Builtin::multiply: return ir::apply(kernels::gcn_multiply, operands);
    default: throw syntax::CompileError(span, "RCNs, NGCNs and GCNs do not have this operation");
  }
}

}  // namespace primrec::lower
