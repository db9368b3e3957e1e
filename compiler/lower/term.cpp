#include "compiler/lower/clause_lowering.h"
#include "runtime/support/stack.h"

namespace primrec::lower {

using check::Kind;
using ir::Expr;

Expr ClauseLowering::term_at(NodeId id, const Exprs& arguments) {
  Exprs stack(arguments.rbegin(), arguments.rend());
  return term(id, stack);
}

// The function at the values of these nodes.
Expr ClauseLowering::applied(NodeId function, std::span<const NodeId> nodes, const Exprs& values) {
  const check::Node& node = tree_[function];
  const bool takes_all = node.arity == values.size();
  if (node.kind == Kind::named && takes_all) return use_of(function, values);
  const Expr result = term_at(function, values);
  return node.kind == Kind::successor ? result : keeping_searches(nodes, values, result);
}

Expr ClauseLowering::term(NodeId id, Exprs& arguments) {
  return with_stack([&]() -> Expr {
    const check::Node& node = tree_[id];
    switch (node.kind) {
      case Kind::named: return use_of(id, Exprs(arguments.rbegin(), arguments.rbegin() + node.arity));
      case Kind::zero: return natural(0);
      case Kind::successor: return arguments.back() + natural(1);
      case Kind::projection: return arguments[arguments.size() - 1 - node.index];
      case Kind::constant_function: return value(tree_.child(id, 0));
      case Kind::composition: return composition(id, arguments);
      case Kind::recursion:
      case Kind::recursion_on_last: return recursion(id, arguments);
      case Kind::minimisation:
      case Kind::minimisation_on_last: return minimisation(id, arguments);
      default: {
        Exprs kept(arguments.end() - tree_[tree_.child(id, 0)].arity, arguments.end());
        return term(tree_.child(id, 0), kept);
      }
    }
  });
}

Expr ClauseLowering::composition(NodeId id, Exprs& arguments) {
  const auto inner = tree_.children(id).subspan(1);
  Exprs values;
  values.reserve(inner.size());
  for (const NodeId function : inner) values.push_back(term(function, arguments));
  return applied(tree_.child(id, 0), inner, values);
}

// R's step takes (i, state, xs...), and Pr's takes (xs..., i, state).
Expr ClauseLowering::recursion(NodeId id, Exprs& arguments) {
  const bool on_first = tree_[id].kind == Kind::recursion;
  const auto edge = [&] { return on_first ? arguments.end() : arguments.begin(); };
  const auto drop = [&] { arguments.erase(on_first ? arguments.end() - 1 : arguments.begin()); };
  ir::Loop loop;
  loop.origin = origin_of(id);
  loop.count = on_first ? arguments.back() : arguments.front();
  loop.index = ir::fresh_variable(ir::Type::nat);
  loop.state = {ir::fresh_variable(ir::Type::nat)};
  drop();
  loop.start = {term(tree_.child(id, 0), arguments)};
  arguments.insert(edge(), {loop.state[0], loop.index});
  loop.next = {term(tree_.child(id, 1), arguments)};
  drop();
  drop();
  arguments.insert(edge(), loop.count);
  return ir::component(ir::close(loop), 0);
}

Expr ClauseLowering::minimisation(NodeId id, Exprs& arguments) {
  const bool on_first = tree_[id].kind == Kind::minimisation;
  const Expr candidate = ir::fresh_variable(ir::Type::nat);
  arguments.insert(on_first ? arguments.end() : arguments.begin(), candidate);
  const Expr condition = ir::is_zero(term(tree_.child(id, 0), arguments));
  arguments.erase(on_first ? arguments.end() - 1 : arguments.begin());
  return marked(id, ir::close_search({{candidate}, condition, origin_of(id)}));
}

}  // namespace primrec::lower
