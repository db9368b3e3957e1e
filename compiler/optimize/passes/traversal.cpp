#include "compiler/optimize/passes/traversal.h"

#include "runtime/support/stack.h"

namespace primrec::optimize {

Expr Traversal::visit(const Expr& expr) {
  if (expr.is(Op::constant) || expr.is(Op::parameter) || expr.is(Op::variable)) return expr;
  if (const auto found = done_.find(expr); found != done_.end()) return found->second;
  return done_[expr] = with_stack([&] { return visit_new(expr); });
}

Expr Traversal::visit_new(const Expr& expr) {
  if (expr.is(Op::component)) return visit_fold(expr[0])[expr.index()];
  if (expr.is(Op::fold)) return visit_fold(expr).front();  // the first operand of an `after`
  if (!expr.is(Op::search))
    return rewrite_node(map_operands(expr, [&](const Expr& operand) { return visit(operand); }));
  ir::Binder search = ir::open_binder(expr);
  search.body = visit(search.body);
  return rewrite_search(search);
}

const Exprs& Traversal::visit_fold(const Expr& fold) {
  if (const auto found = folds_.find(fold); found != folds_.end()) return found->second;
  ir::Loop loop = ir::open_fold(fold);
  enter_fold(loop);
  loop.count = visit(loop.count);
  loop.stop = visit(loop.stop);
  for (Expr& start : loop.start) start = visit(start);
  for (Expr& next : loop.next) next = visit(next);
  return folds_[fold] = rewrite_fold(loop);
}

ir::Function with_result(const ir::Function& function, const Expr& result) {
  if (result == function.result()) return function;
  return ir::function({function.parameters().begin(), function.parameters().end()}, {result},
                      function.origin());
}

Expr with_callee(const Expr& node, const ir::Function& callee) {
  if (callee == node.function()) return node;
  return ir::with_function(node,
                           node.type() == Type::nat ? with_result(callee, natural(callee.result())) : callee);
}

}  // namespace primrec::optimize
