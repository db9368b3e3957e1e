#include "compiler/lower/clause_lowering.h"
#include "compiler/lower/generalised.h"
#include "compiler/lower/operation.h"
#include "compiler/lower/polynomial.h"
#include "runtime/real/kernels.h"
#include "runtime/series/kernels.h"

namespace primrec::lower {
namespace {

using check::Builtin;
using check::Kind;
using ir::Expr;
using ir::Op;
namespace kernels = runtime::kernels;

Expr at_least_zero(const Expr& integer) {
  return integer.type() == ir::Type::nat ? integer : ir::make(Op::monus, {integer, natural(0)});
}

Expr shifted(const Expr& index, const Expr& first) { return first.is_constant(0) ? index : index + first; }

Expr count_between(const Expr& first, const Expr& last) {
  if (first.is_constant(1)) return last;
  const Expr end = last + natural(1);
  return first.is_constant(0) ? end : ir::make(Op::monus, {end, first});
}

}  // namespace

// Gives the loop its count and index, and binds the variable of its range.
ir::Loop ClauseLowering::start_loop(NodeId id) {
  const auto ends = tree_.children(tree_.child(id, 0));
  const Expr first = ends.size() == 2 ? value(ends.front()) : natural(0);
  const Expr last = value(ends.back());
  ir::Loop loop;
  loop.count = ends.size() == 2 ? count_between(first, last) : last;
  loop.index = ir::fresh_variable(ir::Type::nat);
  loop.origin = origin_of(id);
  variables_[tree_[tree_.children(id).back()].index] = shifted(loop.index, first);
  return loop;
}

Expr ClauseLowering::accumulation(NodeId id) {
  const bool is_sum = tree_[id].builtin == Builtin::sum;
  const NodeId body = tree_.child(tree_.child(id, 1), 0);
  const check::Type type = tree_[id].type;
  ir::Loop loop = start_loop(id);
  loop.state = {ir::fresh_variable(ir_type(type))};
  loop.start = {natural(is_sum ? 0 : 1)};
  if (type == check::Type::gcn)
    loop.start[0] = lower_operation({Builtin::to_gcn, type, loop.start, {check::Type::nat}}, tree_.span(id));
  loop.next = {lower_operation({is_sum ? Builtin::add : Builtin::multiply,
                                type,
                                {loop.state[0], value(body)},
                                {type, tree_[body].type}},
                               tree_.span(id))};
  return ir::component(ir::close(loop), 0);
}

Expr ClauseLowering::quantifier(NodeId id) {
  const bool is_exists = tree_[id].builtin == Builtin::exists;
  ir::Loop loop = start_loop(id);
  loop.state = {ir::fresh_variable(ir::Type::nat)};
  loop.start = {natural(is_exists ? 0 : 1)};
  loop.next = {truth(tree_.child(tree_.child(id, 1), 0))};
  loop.stop = is_exists ? loop.next[0] : ir::is_zero(loop.next[0]);
  return ir::component(ir::close(loop), 0);
}

Expr ClauseLowering::least(NodeId id) {
  const NodeId lambda = tree_.child(id, 1);
  const auto ends = tree_.children(tree_.child(id, 0));
  const Expr first = ends.size() == 2 ? value(ends.front()) : natural(0);
  const Expr last = value(ends.back());
  const Expr index = ir::fresh_variable(ir::Type::nat);
  variables_[tree_[lambda].index] = shifted(index, first);
  const Expr count = at_least_zero(ends.size() == 2 ? count_between(first, last) : last);
  const Expr found = shifted(ir::least(count, index, value(tree_.child(lambda, 0)), origin_of(id)), first);
  if (first.is_constant(0)) return found;
  // A range that ends well before its start still gives one past its end.
  const Expr end = last + natural(1);
  return ir::choose(count, found, tree_[id].type == check::Type::nat ? at_least_zero(end) : end);
}

Exprs ClauseLowering::fold(NodeId id) {
  const NodeId lambda = tree_.child(id, 2);
  ir::Loop loop = start_loop(id);
  loop.start = components(tree_.child(id, 1));
  for (std::size_t i = 0; i < loop.start.size(); ++i) {
    const std::size_t variable = tree_[lambda].index + 1 + i;
    variables_[variable] = loop.state.emplace_back(ir::fresh_variable(ir_type(clause_.variables[variable])));
  }
  loop.next = components(tree_.child(lambda, 0));
  const Expr closed = ir::close(loop);
  Exprs results;
  for (std::size_t i = 0; i < loop.state.size(); ++i) results.push_back(ir::component(closed, i));
  return results;
}

ir::Binder ClauseLowering::open_lambda(NodeId lambda, NodeId owner) {
  ir::Binder binder;
  for (std::size_t variable = tree_[lambda].index; binder.variables.size() < tree_[lambda].arity; ++variable)
    variables_[variable] =
        binder.variables.emplace_back(ir::fresh_variable(ir_type(clause_.variables[variable])));
  binder.body = value(tree_.child(lambda, 0));
  binder.origin = origin_of(owner);
  return binder;
}

Expr ClauseLowering::number(NodeId id) {
  Exprs operands;
  for (std::size_t position = 0; position < tree_[id].child_count; ++position)
    operands.push_back(number_operand(id, position));
  switch (tree_[id].builtin) {
    case Builtin::prcn: return ir::apply(kernels::real_prcn, std::move(operands));
    case Builtin::sprcn: return ir::apply(kernels::real_sprcn, std::move(operands));
    case Builtin::limit: return ir::apply(kernels::real_limit, std::move(operands));
    case Builtin::series: {
      const bool has_modulus = operands.size() == 3;
      return ir::apply(has_modulus ? kernels::series_with_modulus : kernels::series_without_modulus,
                       std::move(operands));
    }
    default:
      return lower_generalised({tree_[id].builtin, tree_[id].type, std::move(operands), {}}, tree_.span(id));
  }
}

Expr ClauseLowering::number_operand(NodeId id, std::size_t position) {
  const NodeId operand = tree_.child(id, position);
  if (tree_[operand].kind != Kind::lambda) return value(operand);
  const Builtin builtin = tree_[id].builtin;
  ir::Binder binder = open_lambda(operand, id);
  const bool is_unsigned_digit =
      position == 1 && (builtin == Builtin::prcn || builtin == Builtin::rcn || builtin == Builtin::ngcn);
  const bool is_modulus =
      (builtin == Builtin::limit && position == 1) || (builtin == Builtin::series && position == 2);
  if (is_unsigned_digit) binder.body = as_truth(tree_.child(operand, 0), binder.body);
  if (is_modulus) binder.body = at_least_zero(binder.body);
  return ir::close_closure(binder);
}

Expr ClauseLowering::algebraic(NodeId id) {
  ir::Binder binder = open_lambda(tree_.child(id, 0), id);
  const Polynomial polynomial =
      as_polynomial(binder.body, binder.variables[0], tree_.span(tree_.child(id, 0)));
  binder.body = polynomial.value;
  return ir::apply(kernels::real_algebraic, {ir::close_closure(binder), polynomial.degree_bound,
                                             value(tree_.child(id, 1)), value(tree_.child(id, 2))});
}

}  // namespace primrec::lower
