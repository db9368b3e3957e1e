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

// A comparison that the index may pass for good. Dividing by something large is one in disguise.
struct IndexTest {
  Expr test;
  Expr dividend;  // null for a comparison as written
};

std::vector<IndexTest> tests_of_index(const ir::Loop& loop) {
  std::vector<IndexTest> tests;
  for (const Expr& node : ir::post_order(loop.next)) {
    if (tests.size() >= most_candidates || node.has(ir::has_loop | ir::has_call)) continue;
    if (!ir::depends_on(node, loop.index) || depends_on_any(node, loop.state)) continue;
    if (node.is(Op::less)) tests.insert(tests.end(), {{node, {}}, {at_most(node[1], node[0]), {}}});
    if ((node.is(Op::quotient) || node.is(Op::remainder)) && !ir::depends_on(node[0], loop.index))
      tests.push_back({less(node[0], node[1]), node[0]});
  }
  // Common divisors of two numbers have a rule of their own.
  const auto divides = [](const IndexTest& test) { return static_cast<bool>(test.dividend); };
  const auto first = std::find_if(tests.begin(), tests.end(), divides);
  if (std::any_of(first, tests.end(),
                  [&](const IndexTest& test) { return divides(test) && test.dividend != first->dividend; }))
    std::erase_if(tests, divides);
  return tests;
}

// The loop up to the first index at which `beyond` holds.
Exprs ending_before(Simplifier& simplifier, const ir::Loop& loop, const Expr& beyond) {
  const Expr end = solve_least(simplifier, {loop.count, loop.index, beyond}, loop.origin);
  const bool is_least = as_least(loop).has_value();
  ir::Loop shorter = loop;
  shorter.count = ir::fresh_variable(Type::nat);
  if (is_least) shorter.start[0] = shorter.count;
  {
    const Assumption before(simplifier, beyond, false);
    shorter.stop = loop.stop ? simplifier.simplify(loop.stop) : Expr();
    shorter.next = is_least ? Exprs{ir::choose(shorter.stop, loop.index, loop.state[0])}
                            : simplifier.simplify(loop.next);
  }
  // Knowing that the last step comes before the test keeps this rung from applying again.
  const Expr overshoots = both(less(0, shorter.count), replace(beyond, loop.index, minus(shorter.count, 1)));
  Exprs state = assuming(simplifier, overshoots, false, [&] { return solve_loop(simplifier, shorter); });
  if (is_least) state[0] = ir::choose(less(state[0], shorter.count), state[0], loop.count);
  for (Expr& value : state) value = simplifier.simplify(replace(value, shorter.count, end));
  return state;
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

// Past a test of the index that stays true, no step does anything, so the loop may end there.
Solution solve_quiet_tail(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  if (stops_early(loop) && !as_least(loop)) return {};
  for (const auto& [test, dividend] : tests_of_index(loop)) {
    const Expr beyond = simplifier.simplify(test);
    if (!is_comparison(beyond) || simplifier.refutes(replace(beyond, loop.index, minus(loop.count, 1))))
      continue;
    const auto is_quiet = [&] {
      const Assumption past(simplifier, beyond);
      return changes_nothing(simplifier, loop) && (!stops_early(loop) || simplifier.refutes(loop.stop));
    };
    // Every number divides 0, so a test of divisibility goes quiet only for another dividend.
    if (!is_quiet() && !(dividend && assuming(simplifier, less(0, dividend), true, is_quiet) &&
                         inquiry.confirms(less(0, dividend)))) {
      if (inquiry.doubt) return {};
      continue;
    }
    if (!settle_bases(inquiry, beyond, loop.index)) return {};
    if (!beyond.is(Op::less) || trend_of(simplifier, beyond, loop.index) != Trend::rising) continue;
    return ending_before(simplifier, loop, beyond);
  }
  return {};
}

// A term with period m sums to (n // m) whole periods and a part of one. The loops that remain are shorter
// than m.
Solution solve_periodic_sum(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  if (loop.state.size() != 1 || stops_early(loop)) return {};
  const Expr term = simplifier.simplify(loop.next[0] - loop.state[0]);
  if (ir::depends_on(term, loop.state[0])) return {};
  const Expr residue = find_node({&term, 1}, [&](const Expr& node) {
    return node.is(Op::remainder) && node.is_integer() && ir::depends_on(node[0], loop.index) &&
           !ir::depends_on(node[1], loop.index);
  });
  if (!residue) return {};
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
