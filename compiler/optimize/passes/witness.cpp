#include "compiler/optimize/passes/witness.h"

#include "compiler/optimize/loops/divisors.h"
#include "compiler/optimize/loops/ladder.h"
#include "compiler/optimize/loops/trend.h"
#include "compiler/optimize/methods/methods.h"

namespace primrec::optimize {
namespace {

// A node whose value is the same for all values of one operand above a bound.
struct Saturation {
  Expr operand;
  Expr bound;
};

// It has one state, and no exit but perhaps the one that a product takes at 0.
bool is_whole_loop(const Expr& expr) {
  const Expr& value = expr.is(Op::call) ? expr.function().result() : expr;
  if (!value.is(Op::component) || !is_pure_integer(expr) || ir::state_count(value[0]) != 1) return false;
  const ir::Function& body = value[0].function();
  return body.result().is_constant(0) || body.result() == equal(ir::parameter(1, body.parameters()[1]), 0);
}

std::optional<Saturation> saturation_of(const Expr& node) {
  if (!is_branching(node) || node.is(Op::choose) || node.is(Op::maximum) || node.is(Op::absolute)) return {};
  if (node.is(Op::sign))
    return is_whole_loop(node[0]) ? std::optional(Saturation{node[0], Operand(0)}) : std::nullopt;
  for (const std::size_t position : {1, 0}) {
    const Expr& bound = node[1 - position];
    if (node.is(Op::monus) && position == 0) break;
    if (!is_whole_loop(node[position]) || bound.type() != Type::nat || bound.has(ir::has_loop)) continue;
    // From the bound itself up, x < bound is false and bound ∸ x is 0.
    const bool strict = node.is(Op::minimum) || node.is(Op::monus) || (node.is(Op::less) && position == 0);
    const bool lowers = strict && bound.is(Op::constant) && !bound.is_constant(0);
    return Saturation{node[position], lowers ? Operand(*number_of(bound) - 1) : bound};
  }
  return {};
}

// A loop on 0 and 1, if whether the next state is 0 depends only on whether this one is.
Expr as_truth_value(Simplifier& simplifier, ir::Loop loop) {
  const Expr& state = loop.state[0];
  if (state.type() != Type::nat) return {};
  const Expr vanishes = equal(loop.next[0], 0);
  const Assumption in_range(simplifier, less(loop.index, loop.count));
  const Expr from_one = replace(vanishes, state, 1);
  if (!assuming(simplifier, less(0, state), true,
                [&] { return simplifier.proves(select(vanishes, from_one, negation(from_one))); }))
    return {};
  loop.start[0] = negation(equal(loop.start[0], 0));
  loop.next[0] = negation(select(equal(state, 0), replace(vanishes, state, 0), from_one));
  return ir::close(loop);
}

// A value that equals the loop's result, or like it is above the bound; or null.
Expr capped(Simplifier& simplifier, ir::Loop loop, const Expr& bound) {
  if (const Expr truth = bound.is_constant(0) ? as_truth_value(simplifier, loop) : Expr())
    return solve_loop(simplifier, ir::open_fold(truth)).front();
  if (!never_decreases(simplifier, loop, 0)) return {};
  const Expr passes = less(bound, loop.next[0]);
  if (acts_only_at_divisors(loop)) {
    loop.stop = both(less(loop.state[0], loop.next[0]), passes);  // so that it still plainly does
  } else {
    loop.stop = passes;
    loop.next[0] = ir::choose(passes, plus(bound, 1), loop.next[0]);
  }
  return solve_loop(simplifier, loop).front();
}

Expr capped_value(Simplifier& simplifier, const ir::Loop& loop, const Saturation& saturation) {
  const Expr general = capped(simplifier, loop, saturation.bound);
  const std::optional<DivisorCount> divisors = general ? as_divisor_count(simplifier, loop) : std::nullopt;
  if (!divisors) return general;
  // One proper divisor is enough to pass the bound.
  const Expr decides = both(divisors->applies, at_most(saturation.bound, divisors->trivial));
  const Expr otherwise =
      assuming(simplifier, decides, false, [&] { return capped(simplifier, loop, saturation.bound); });
  return ir::choose(decides, divisors->trivial + negation(divisors->is_prime),
                    otherwise ? otherwise : general);
}

// A sum of truth values that is compared with about its count is settled by a few false ones. Below the bound
// the result is only known to be below it.
Expr by_counting_misses(Simplifier& simplifier, ir::Loop loop, const Saturation& saturation) {
  constexpr std::int64_t most_misses = 8;

  const Expr full = loop.start[0] + natural(loop.count);
  const Expr allowed = simplifier.simplify(full - saturation.bound);
  if (!number_of(allowed).value_or(-1).within(0, most_misses)) return {};
  const Expr hit = increment_of(simplifier, loop);
  if (!hit || !simplifier.proves(less(hit, 2))) return {};
  loop.state[0] = ir::fresh_variable(Type::nat);
  loop.start[0] = Operand(0);
  loop.next[0] = loop.state[0] + minus(1, hit);
  const Expr misses = capped(simplifier, loop, allowed);
  return misses ? full - misses : Expr();
}

Expr shortened(Simplifier& simplifier, const Expr& node, const Saturation& saturation, Pass solved) {
  const Expr& operand = saturation.operand;
  if (!operand.is(Op::call)) {
    ir::Loop loop = ir::open_fold(operand[0]);
    const Expr exit = std::exchange(loop.stop, Operand(0));
    if (!exit.is_constant(0) && !does_nothing(simplifier, loop, exit)) return node;
    Expr value = is_comparison(node) ? by_counting_misses(simplifier, loop, saturation) : Expr();
    if (!value) value = capped_value(simplifier, loop, saturation);
    return value ? replace(node, operand, value) : node;
  }
  if (!saturation.bound.is(Op::constant)) return node;
  const ir::Function& callee = operand.function();
  const ir::Function whole = ir::function({callee.parameters().begin(), callee.parameters().end()},
                                          {replace(node, operand, callee.result())},
                                          {callee.origin().name + "_test", callee.origin().span});
  const ir::Function quick = solved(whole);
  if (quick == whole) return node;
  if (!quick.has(ir::has_loop)) return inlined(quick, operand.operands());
  return ir::call(quick, {operand.operands().begin(), operand.operands().end()});
}

}  // namespace

Expr stop_at_witnesses(Simplifier& simplifier, const Expr& expr, Pass solved) {
  const Exprs nodes = ir::post_order({&expr, 1});
  std::unordered_map<Expr, int> uses;
  for (const Expr& node : nodes)
    for (const Expr& operand : node.operands()) ++uses[operand];
  Exprs written;
  Exprs replacements;
  for (const Expr& node : nodes) {
    const std::optional<Saturation> saturation = simplifier.exhausted() ? std::nullopt : saturation_of(node);
    if (!saturation || uses[saturation->operand] > 1) continue;
    written.push_back(node);
    replacements.push_back(shortened(simplifier, node, *saturation, solved));
  }
  return written.empty() ? expr : replace(expr, written, replacements);
}

}  // namespace primrec::optimize
