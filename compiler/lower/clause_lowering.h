#pragma once

#include <span>
#include <vector>

#include "compiler/check/body.h"
#include "compiler/ir/build.h"
#include "compiler/ir/loop.h"

namespace primrec::lower {

using check::NodeId;
using Exprs = std::vector<ir::Expr>;

ir::Type ir_type(check::Type type);
inline ir::Expr natural(std::uint64_t value) { return ir::constant(runtime::Value::from_unsigned(value)); }

// Turns the nodes of one clause into the IR. The definitions that it mentions are lowered already.
class ClauseLowering {
 public:
  // `earlier` holds what recursive calls give: its last element is one step back.
  ClauseLowering(const check::Definition& definition, const check::Clause& clause, Exprs pattern_variables,
                 std::span<const ir::Expr> earlier = {});

  ir::Expr value(NodeId id);
  // The function node's value at these arguments.
  ir::Expr term_at(NodeId id, const Exprs& arguments);

 private:
  // expression.cpp
  Exprs components(NodeId id);
  Exprs conditional(NodeId id);
  Exprs let(NodeId id);
  ir::Expr call(NodeId id);
  ir::Expr builtin(NodeId id);
  ir::Expr logical(NodeId id);
  ir::Expr truth(NodeId id) { return as_truth(id, value(id)); }
  ir::Expr as_truth(NodeId id, const ir::Expr& lowered) const;
  ir::Expr use_of(NodeId mention, Exprs arguments) const;
  ir::Expr keeping_searches(std::span<const NodeId> nodes, const Exprs& values, ir::Expr result) const;
  ir::Expr marked(NodeId id, const ir::Expr& lowered) const;
  ir::Origin origin_of(NodeId id) const { return {definition_.name, tree_.span(id)}; }

  // binder.cpp
  ir::Loop start_loop(NodeId id);
  ir::Expr accumulation(NodeId id);
  ir::Expr quantifier(NodeId id);
  ir::Expr least(NodeId id);
  Exprs fold(NodeId id);
  ir::Binder open_lambda(NodeId lambda, NodeId owner);
  ir::Expr number(NodeId id);
  ir::Expr number_operand(NodeId id, std::size_t position);
  ir::Expr algebraic(NodeId id);

  // term.cpp. The arguments are a stack with the first on top, which is where R and M change them.
  ir::Expr term(NodeId id, Exprs& arguments);
  ir::Expr composition(NodeId id, Exprs& arguments);
  ir::Expr recursion(NodeId id, Exprs& arguments);
  ir::Expr minimisation(NodeId id, Exprs& arguments);
  ir::Expr applied(NodeId function, std::span<const NodeId> nodes, const Exprs& values);

  const check::Definition& definition_;
  const check::Clause& clause_;
  const syntax::FlatTree<check::Node>& tree_;
  Exprs variables_;
  std::span<const ir::Expr> earlier_;
};

}  // namespace primrec::lower
