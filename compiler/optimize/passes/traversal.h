#pragma once

#include <unordered_map>

#include "compiler/optimize/algebra/forms.h"

namespace primrec::optimize {

// Rewrites a graph from the leaves up, each node once, opening folds and searches on the way.
class Traversal {
 public:
  virtual ~Traversal() = default;

  Expr visit(const Expr& expr);
  // Makes `visit` leave this expression as it is.
  void keep(const Expr& expr) { done_.emplace(expr, expr); }

 protected:
  // Gets a fold before any of its parts is visited.
  virtual void enter_fold(const ir::Loop& /*loop*/) {}
  // Each gets its parts already visited.
  virtual Expr rewrite_node(const Expr& node) = 0;
  virtual Exprs rewrite_fold(const ir::Loop& loop) = 0;
  virtual Expr rewrite_search(const ir::Binder& search) { return ir::close_search(search); }

 private:
  Expr visit_new(const Expr& expr);
  const Exprs& visit_fold(const Expr& fold);

  std::unordered_map<Expr, Expr> done_;
  std::unordered_map<Expr, Exprs> folds_;
};

// The function with this result instead of its own.
ir::Function with_result(const ir::Function& function, const Expr& result);
// A call, global or closure on another function, made a natural again if it was one.
Expr with_callee(const Expr& node, const ir::Function& callee);

}  // namespace primrec::optimize
