// Rungs that make a loop simpler, and then climb the ladder again.

#include <algorithm>

#include "compiler/optimize/loops/ladder.h"
#include "compiler/optimize/loops/trend.h"
#include "compiler/optimize/simplify/cases.h"

namespace primrec::optimize {
namespace {

constexpr std::size_t most_candidates = 8;

// Bounds on the state, and the loop's own tests of it, either way round.
Exprs candidate_invariants(Simplifier& simplifier, const ir::Loop& loop) {
  Exprs candidates;
  for (const Expr& node : ir::post_order(loop.next)) {
    if (!is_branching(node) || candidates.size() >= most_candidates) continue;
    const Expr test = branch_of(node).condition;
    if (!is_comparison(test) || !depends_on_any(test, loop.state) || test.has(ir::has_loop | ir::has_call))
      continue;
    candidates.push_back(at_most(test[0], test[1]));
    candidates.push_back(at_most(test[1], test[0]));
    candidates.push_back(less(test[0], test[1]));
    candidates.push_back(less(test[1], test[0]));
  }
  if (!candidates.empty())
    candidates.insert(candidates.end(), {less(loop.state[0], 2), at_most(loop.state[0], loop.index)});
  std::erase_if(candidates, [&](const Expr& candidate) {
    return !simplifier.proves(value_at(loop, candidate, {Operand(0), loop.start})) ||
           simplifier.proves(candidate);
  });
  return candidates;
}

std::size_t state_tests(const ir::Loop& loop) {
  const Exprs nodes = ir::post_order(loop.next);
  return std::count_if(nodes.begin(), nodes.end(), [&](const Expr& node) {
    return is_branching(node) && !node.is(Op::choose) && depends_on_any(node, loop.state);
  });
}

// The loop on these states alone.
ir::Loop restricted(const ir::Loop& loop, const std::vector<bool>& chosen, bool wanted) {
  ir::Loop part{loop.count, loop.index, {}, {}, {}, {}, 0, loop.origin};
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    if (chosen[i] != wanted) continue;
    part.state.push_back(loop.state[i]);
    part.start.push_back(loop.start[i]);
    part.next.push_back(loop.next[i]);
  }
  return part;
}

// The state, and those that it depends on.
std::vector<bool> sources_of(const ir::Loop& loop, std::size_t state) {
  std::vector<bool> needed(loop.state.size());
  std::vector<std::size_t> pending{state};
  needed[state] = true;
  while (!pending.empty()) {
    const Expr next = loop.next[pending.back()];
    pending.pop_back();
    for (std::size_t i = 0; i < needed.size(); ++i) {
      if (needed[i] || !ir::depends_on(next, loop.state[i])) continue;
      needed[i] = true;
      pending.push_back(i);
    }
  }
  return needed;
}

}  // namespace

// A condition that holds at the start, and after any step before which it held, always holds.
Solution solve_with_invariants(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  for (const Expr& candidate : candidate_invariants(simplifier, loop)) {
    ir::Loop narrowed = loop;
    {
      const Assumption holds(simplifier, candidate);
      if (!simplifier.proves(value_at(loop, candidate, {plus(loop.index, 1), loop.next}))) continue;
      for (Expr& next : narrowed.next) next = as_cases(simplifier, next);
    }
    if (state_tests(narrowed) < state_tests(loop)) return solve_loop(simplifier, narrowed);
  }
  return {};
}

// States that need no others are solved first, and become functions of the index for the rest.
Solution solve_states_in_turn(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  if (stops_early(loop)) return {};
  for (std::size_t state = 0; state < loop.state.size(); ++state) {
    const std::vector<bool> leading = sources_of(loop, state);
    ir::Loop leader = restricted(loop, leading, true);
    ir::Loop follower = restricted(loop, leading, false);
    if (follower.state.empty()) continue;
    leader.count = ir::fresh_variable(Type::nat);
    const Solution led = assuming(simplifier, at_most(leader.count, loop.count), true,
                                  [&] { return try_solving(simplifier, leader); });
    if (!led || loop_count(*led) > 0) continue;
    Exprs at_index;
    for (const Expr& value : *led) at_index.push_back(replace(value, leader.count, loop.index));
    for (Expr& next : follower.next) next = replace(next, leader.state, at_index);
    const Solution followed = try_solving(simplifier, follower);
    if (!followed) return {};
    Exprs state_at_end;
    for (std::size_t i = 0, j = 0; i + j < leading.size();)
      state_at_end.push_back(leading[i + j] ? replace((*led)[i++], leader.count, loop.count)
                                            : (*followed)[j++]);
    return simplifier.simplify(state_at_end);
  }
  return {};
}

// A term with period m sums to (n // m) whole periods and a part of one. The loops that remain are shorter
// than m.
Solution solve_periodic_sum(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  if (loop.state.size() != 1 || stops_early(loop)) return {};
  const Expr residue = find_node(loop.next, [&](const Expr& node) {
    return node.is(Op::remainder) && node.is_integer() && ir::depends_on(node[0], loop.index) &&
           !depends_on_any(node[1], variables_of(loop));
  });
  const Expr term = residue ? increment_of(simplifier, loop) : Expr();
  if (!term) return {};
  const Expr& period = residue[1];
  const Expr repeats = both(less(0, period), less(times(2, period), loop.count));
  if (simplifier.refutes(repeats) ||
      simplifier.simplify(replace(term, loop.index, loop.index + period)) != term)
    return {};
  const auto sum_below = [&](const Expr& count) {
    return ir::component(
        ir::close({count, loop.index, {loop.state}, {Operand(0)}, loop.next, {}, 0, loop.origin}), 0);
  };
  if (loop.state[0].type() == Type::nat && !simplifier.refutes(less(term, 0))) return {};
  const Expr periodic = loop.start[0] + quotient(loop.count, period) * sum_below(period) +
                        sum_below(remainder(loop.count, period));
  return Exprs{simplifier.simplify(ir::choose(repeats, periodic, ir::component(ir::close(loop), 0)))};
}

// A loop of very few steps is those steps.
Solution solve_short_loop(Inquiry& inquiry, const ir::Loop& loop) {
  constexpr std::int64_t most_steps = 3;
  constexpr std::uint64_t largest_step = 80;
  Simplifier& simplifier = inquiry.simplifier;
  if (loop_count(loop.next) > 0 || ir::close(loop).size() > largest_step ||
      !simplifier.refutes(less(most_steps, loop.count)))
    return {};
  Exprs state = loop.start;
  Expr runs = Operand(1);
  for (std::int64_t index = 0; index < most_steps; ++index) {
    const Point point{Operand(index), state};
    runs = both(runs, less(index, loop.count));
    for (std::size_t i = 0; i < state.size(); ++i)
      state[i] = tidy(simplifier, ir::choose(runs, value_at(loop, loop.next[i], point), state[i]));
    if (stops_early(loop)) runs = both(runs, negation(value_at(loop, loop.stop, point)));
  }
  return state;
}

// A choice that is the same at every step is made once, if that gets the loop solved in either case.
Solution solve_by_cases(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  const Exprs variables = variables_of(loop);
  const Expr choice = find_node(loop.next, [&](const Expr& node) {
    return node.is(Op::choose) && is_pure_integer(node[0]) && !node[0].has(ir::has_loop | ir::has_call) &&
           !depends_on_any(node[0], variables) && depends_on_any(node, variables) &&
           !simplifier.decide(node[0]);
  });
  if (!choice) return {};
  const auto branch = [&](bool truth) {
    return assuming(simplifier, choice[0], truth, [&] { return solve_loop(simplifier, loop); });
  };
  const Exprs then = branch(true);
  const Exprs otherwise = branch(false);
  if (loop_count(then) > 0 && loop_count(otherwise) > 0) return {};
  return join(simplifier, choice[0], then, otherwise);
}

}  // namespace primrec::optimize
