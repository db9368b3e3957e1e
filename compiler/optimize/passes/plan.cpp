#include "compiler/optimize/methods/methods.h"
#include "compiler/optimize/passes/modulo.h"
#include "compiler/optimize/passes/traversal.h"

namespace primrec::optimize {
namespace {

class Planner : public Traversal {
 public:
  explicit Planner(Pass planned) : planned_(planned) {}

 private:
  Expr rewrite_node(const Expr& node) override {
    if (node.function()) return with_callee(node, planned_(node.function()));
    return node.is(Op::remainder) ? take_remainder_early(node, planned_) : node;
  }

  Exprs rewrite_fold(const ir::Loop& visited) override {
    ir::Loop loop = visited;
    choose_method(loop);
    return components_of(ir::close(loop));
  }

  Pass planned_;
};

}  // namespace

ir::Function plan(const ir::Function& function, Pass planned) {
  return with_result(function, Planner(planned).visit(function.result()));
}

}  // namespace primrec::optimize
