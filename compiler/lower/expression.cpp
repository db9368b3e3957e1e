#include <algorithm>

#include "compiler/lower/clause_lowering.h"
#include "compiler/lower/literal.h"
#include "compiler/lower/operation.h"
#include "compiler/lower/turns.h"
#include "runtime/support/stack.h"

namespace primrec::lower {

using check::Builtin;
using check::Kind;
using ir::Expr;

ir::Type ir_type(check::Type type) {
  switch (type) {
    case check::Type::nat: return ir::Type::nat;
    case check::Type::integer: return ir::Type::integer;
    case check::Type::rational: return ir::Type::rational;
    case check::Type::prcn:
    case check::Type::real: return ir::Type::real;
    default: return ir::Type::object;
  }
}

ClauseLowering::ClauseLowering(const check::Definition& definition, const check::Clause& clause,
                               Exprs pattern_variables, std::span<const Expr> earlier)
    : definition_(definition),
      clause_(clause),
      tree_(clause.tree),
      variables_(std::move(pattern_variables)),
      earlier_(earlier) {
  variables_.resize(clause.variables.size());
}

Expr ClauseLowering::value(NodeId id) {
  return with_stack([&]() -> Expr {
    const check::Node& node = tree_[id];
    switch (node.kind) {
      case Kind::literal: return natural(node.index);
      case Kind::long_literal: return lower_literal(tree_.text(id));
      case Kind::variable: return variables_[node.index];
      case Kind::constant: return use_of(id, {});
      case Kind::call: return call(id);
      case Kind::recursive_call: return earlier_[earlier_.size() - node.index];
      case Kind::conditional: return conditional(id).front();
      case Kind::let: return let(id).front();
      default: return builtin(id);
    }
  });
}

Exprs ClauseLowering::components(NodeId id) {
  if (tree_[id].arity == 1) return {value(id)};
  return with_stack([&] {
    if (tree_[id].kind == Kind::conditional) return conditional(id);
    if (tree_[id].kind == Kind::let) return let(id);
    if (tree_[id].kind == Kind::builtin) return fold(id);
    Exprs values;
    for (const NodeId component : tree_.children(id)) values.push_back(value(component));
    return values;
  });
}

Exprs ClauseLowering::conditional(NodeId id) {
  const Expr condition = value(tree_.child(id, 0));
  Exprs results = components(tree_.child(id, 1));
  const Exprs otherwise = components(tree_.child(id, 2));
  for (std::size_t i = 0; i < results.size(); ++i)
    results[i] = ir::choose(condition, results[i], otherwise[i]);
  return results;
}

Exprs ClauseLowering::let(NodeId id) {
  const NodeId lambda = tree_.child(id, 1);
  const Exprs values = components(tree_.child(id, 0));
  std::ranges::copy(values, std::span(variables_).subspan(tree_[lambda].index).begin());
  Exprs results = components(tree_.child(lambda, 0));
  const std::vector<NodeId> sources(values.size(), tree_.child(id, 0));
  for (Expr& result : results) result = keeping_searches(sources, values, std::move(result));
  return results;
}

Expr ClauseLowering::call(NodeId id) {
  const auto nodes = tree_.children(id).subspan(1);
  Exprs arguments;
  arguments.reserve(nodes.size());
  for (const NodeId argument : nodes) arguments.push_back(value(argument));
  return applied(tree_.child(id, 0), nodes, arguments);
}

Expr ClauseLowering::builtin(NodeId id) {
  const Builtin builtin = tree_[id].builtin;
  switch (builtin) {
    case Builtin::logical_and:
    case Builtin::logical_or: return logical(id);
    case Builtin::search: return marked(id, ir::close_search(open_lambda(tree_.child(id, 0), id)));
    case Builtin::sum:
    case Builtin::prod: return accumulation(id);
    case Builtin::exists:
    case Builtin::forall: return quantifier(id);
    case Builtin::least: return least(id);
    case Builtin::fold: return fold(id).front();
    case Builtin::algebraic: return algebraic(id);
    default: break;
  }
  if (binds(builtin)) return number(id);
  Operation operation = {builtin, tree_[id].type, {}, {}};
  for (const NodeId operand : tree_.children(id)) {
    operation.types[operation.operands.size()] = tree_[operand].type;
    operation.operands.push_back(value(operand));
  }
  return marked(id, lower_operation(std::move(operation), tree_.span(id)));
}

Expr ClauseLowering::logical(NodeId id) {
  const Expr left = value(tree_.child(id, 0));
  const Expr right = truth(tree_.child(id, 1));
  return tree_[id].builtin == Builtin::logical_and ? ir::choose(left, right, natural(0))
                                                   : ir::choose(left, natural(1), right);
}

// 0 or 1.
Expr ClauseLowering::as_truth(NodeId id, const Expr& lowered) const {
  const Builtin builtin = tree_[id].builtin;
  const bool is_truth_value = (builtin >= Builtin::equal && builtin <= Builtin::logical_not) ||
                              builtin == Builtin::exists || builtin == Builtin::forall ||
                              builtin == Builtin::bit || builtin == Builtin::isprime;
  return tree_[id].kind == Kind::builtin && is_truth_value ? lowered : ir::is_zero(ir::is_zero(lowered));
}

Expr ClauseLowering::use_of(NodeId mention, Exprs arguments) const {
  const ir::Function& function = clause_.mentioned_by(mention).lowered;
  if (!function.parameters().empty()) return marked(mention, ir::call(function, std::move(arguments)));
  return function.result().is(ir::Op::constant) ? function.result() : marked(mention, ir::global(function));
}

Expr ClauseLowering::marked(NodeId id, const Expr& lowered) const {
  const std::vector<check::Clause>& clauses = definition_.body->clauses;
  return with_place(lowered, std::uint64_t{id} * clauses.size() + (&clause_ - clauses.data()));
}

// A value that searches is evaluated even if nothing uses it, since it may never come.
Expr ClauseLowering::keeping_searches(std::span<const NodeId> nodes, const Exprs& values, Expr result) const {
  for (std::size_t i = nodes.size(); i-- > 0;)
    if ((tree_[nodes[i]].facts & check::searches) != 0 && values[i].has(ir::may_diverge) &&
        values[i] != result)
      result = ir::make(ir::Op::after, {values[i], std::move(result)});
  return result;
}

}  // namespace primrec::lower
