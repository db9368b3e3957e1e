#include "compiler/optimize/loops/effects.h"

#include <algorithm>

#include "compiler/optimize/loops/ladder.h"
#include "runtime/support/stack.h"

namespace primrec::optimize {
namespace {

bool evaluates(const Expr& node, const Expr& part, std::unordered_map<Expr, bool>& known) {
  if (node == part) return true;
  if (is_pure(node)) return false;
  if (const auto found = known.find(node); found != known.end()) return found->second;
  const auto below = [&](const Expr& operand) {
    return with_stack([&] { return evaluates(operand, part, known); });
  };
  if (node.is(Op::choose)) return known[node] = below(node[0]) || (below(node[1]) && below(node[2]));
  if (node.is(Op::search)) return false;
  const auto strict = node.is(Op::fold) ? node.operands().first(1 + ir::state_count(node)) : node.operands();
  return known[node] = std::any_of(strict.begin(), strict.end(), below);
}

// The outermost invariant integers with effects that every step evaluates.
Exprs invariant_effects(const ir::Loop& loop) {
  const Expr fold = ir::close(loop);
  Exprs effects;
  for (const Expr& capture : fold.operands().subspan(1 + loop.state.size())) {
    const auto needs = [&](const Expr& next) { return always_evaluates(next, capture); };
    if (capture.is_integer() && !is_pure(capture) && std::any_of(loop.next.begin(), loop.next.end(), needs))
      effects.push_back(capture);
  }
  return effects;
}

}  // namespace

bool always_evaluates(const Expr& root, const Expr& part) {
  std::unordered_map<Expr, bool> known;
  return evaluates(root, part, known);
}

Expr after_effects(std::span<const Expr> effects, Expr value) {
  for (auto effect = effects.rbegin(); effect != effects.rend(); ++effect)
    if (!is_pure(*effect) && !always_evaluates(value, *effect)) value = ir::make(Op::after, {*effect, value});
  return value;
}

Solution solve_around_effects(Simplifier& simplifier, const ir::Loop& loop) {
  if (!all_pure_integers(loop.state)) return {};
  Exprs before = loop.start;
  before.insert(before.begin(), loop.count);
  std::erase_if(before, is_pure);
  const Exprs inside = invariant_effects(loop);
  Exprs effects = before;
  effects.insert(effects.end(), inside.begin(), inside.end());
  if (effects.empty()) return {};

  Exprs names;
  for (const Expr& effect : effects) names.push_back(ir::fresh_variable(effect.type()));
  ir::Loop named = loop;
  const auto rename = [&](Expr& expr) { expr = replace(expr, effects, names); };
  rename(named.count);
  if (named.stop) rename(named.stop);
  std::for_each(named.start.begin(), named.start.end(), rename);
  std::for_each(named.next.begin(), named.next.end(), rename);
  if (!is_pure(ir::close(named))) return {};
  Solution solution = try_solving(simplifier, named);
  for (std::size_t i = 0; solution && i < solution->size(); ++i) {
    Expr value = replace((*solution)[i], names, effects);
    if (!inside.empty()) value = ir::choose(less(0, loop.count), after_effects(inside, value), loop.start[i]);
    (*solution)[i] = after_effects(before, value);
  }
  return solution;
}

}  // namespace primrec::optimize
