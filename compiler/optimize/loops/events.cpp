// Loops in which only one step matters: the first that leaves a simple course, or the last that sets the
// state.

#include <algorithm>

#include "compiler/optimize/loops/ladder.h"
#include "compiler/optimize/loops/last_event.h"
#include "compiler/optimize/loops/phase.h"
#include "compiler/optimize/loops/trend.h"
#include "compiler/optimize/methods/methods.h"
#include "compiler/optimize/simplify/cases.h"

namespace primrec::optimize {
namespace {

// The final state, if the step at the index `moment` is the first to leave the course.
Solution after_event(Simplifier& simplifier, const ir::Loop& loop, const Point& moment) {
  const Point next{plus(moment.index, 1), simplifier.simplify(values_at(loop, loop.next, moment))};
  if (stops_early(loop))
    return simplifier.proves(value_at(loop, loop.stop, moment)) ? Solution(next.state) : std::nullopt;
  const Expr goes_on = less(next.index, loop.count);
  const Solution rest = assuming(simplifier, goes_on, true, [&]() -> Solution {
    Inquiry inquiry{simplifier};
    const std::optional<Phase> last = phase_at(inquiry, loop, next);
    if (!last || last->end.index) return {};
    return state_along(simplifier, *last, loop.count);
  });
  if (!rest) return {};
  return join(simplifier, goes_on, *rest, next.state);
}

// The course is a state that stays at its start, or counts up or down from it.
Solution first_departure(Simplifier& simplifier, const ir::Loop& loop, std::int64_t drift) {
  const auto course = [&](const Expr& index) {
    Point point{index, loop.start};
    point.state[0] = point.state[0] + times(drift, index);
    return point;
  };
  Expr event = stops_early(loop) ? value_at(loop, loop.stop, course(loop.index)) : Operand(0);
  for (std::size_t i = 0; i < loop.state.size(); ++i) {
    const Expr next = value_at(loop, loop.next[i], course(loop.index));
    event = either(event, negation(equal(next, course(plus(loop.index, 1)).state[i])));
  }
  event = assuming(simplifier, less(loop.index, loop.count), true, [&] { return tidy(simplifier, event); });
  if (!ir::depends_on(event, loop.index) || simplifier.proves(replace(event, loop.index, 0))) return {};

  const Expr moment = ir::fresh_variable(Type::nat);
  const Solution then = assuming(simplifier, less(moment, loop.count), true, [&] {
    const Assumption departs(simplifier, replace(event, loop.index, moment));
    return after_event(simplifier, loop, course(moment));
  });
  if (!then ||
      loop_count(*then) > loop_count(loop.next) + loop_count(loop.start) + loop_count({&loop.count, 1}))
    return {};

  const Least least{loop.count, loop.index, event};
  const bool needs_moment = std::any_of(then->begin(), then->end(),
                                        [&](const Expr& value) { return ir::depends_on(value, moment); });
  const Expr happens = needs_moment ? Expr() : solve_existence(simplifier, least, loop.origin);
  const Expr first = happens ? moment : solve_least(simplifier, least, loop.origin);
  Exprs values;
  for (const Expr& value : *then) values.push_back(simplifier.simplify(replace(value, moment, first)));
  return join(simplifier, happens ? happens : less(first, loop.count), values,
              simplifier.simplify(course(loop.count).state));
}

// A step that either keeps the state or sets it to a value that does not depend on it.
struct Assignment {
  Expr condition;
  Expr value;  // null if it never sets the state
};

std::optional<Assignment> as_assignment(const Expr& next, const Expr& state) {
  if (next == state) return Assignment{Operand(0), {}};
  if (!ir::depends_on(next, state)) return Assignment{Operand(1), next};
  if (!next.is(Op::choose) || ir::depends_on(next[0], state)) return {};
  const std::optional<Assignment> then = as_assignment(next[1], state);
  const std::optional<Assignment> otherwise = as_assignment(next[2], state);
  if (!then || !otherwise) return {};
  const Expr value = !then->value        ? otherwise->value
                     : !otherwise->value ? then->value
                                         : ir::choose(next[0], then->value, otherwise->value);
  return Assignment{ir::choose(next[0], then->condition, otherwise->condition), value};
}

bool is_never_reached(Simplifier& simplifier, const ir::Loop& loop, const Expr& test) {
  return simplifier.refutes(replace(test, loop.state, loop.start)) && assuming(simplifier, test, false, [&] {
           return simplifier.refutes(replace(test, loop.state, loop.next));
         });
}

// Needs no proof, and so no fuel.
bool plainly_absorbs(const ir::Loop& loop, const Expr& test, bool truth) {
  return std::equal(
      loop.next.begin(), loop.next.end(), loop.state.begin(), [&](const Expr& next, const Expr& state) {
        return next == state || (next.is(Op::choose) && next[0] == test && next[truth ? 1 : 2] == state);
      });
}

}  // namespace

Solution solve_first_event(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  if (const std::optional<Least> least = as_least(loop)) {
    const Expr first = shorten_scan(simplifier, *least, loop.origin);
    return first ? Solution({first}) : std::nullopt;
  }
  if (Solution solution = first_departure(simplifier, loop, 0)) return solution;
  const bool falls = simplifier.refutes(less(loop.state[0], loop.next[0]));
  return first_departure(simplifier, loop, falls ? -1 : 1);
}

std::optional<LastEvent> as_last_event(const ir::Loop& loop) {
  if (loop.state.size() != 1 || stops_early(loop)) return {};
  const std::optional<Assignment> assignment = as_assignment(loop.next[0], loop.state[0]);
  if (!assignment || !assignment->value) return {};
  const Expr from_end = minus(loop.count, 1) - loop.index;
  return LastEvent{{natural(loop.count), loop.index, replace(assignment->condition, loop.index, from_end)},
                   replace(assignment->value, loop.index, from_end)};
}

// A scan that stays a scan is left to Method::backwards, as a digit function does better going forwards.
Solution solve_last_event(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  const std::optional<LastEvent> event = as_last_event(loop);
  if (!event) return {};
  const Expr back = solve_least(simplifier, event->scan, loop.origin);
  if (is_plain_loop(back)) return {};
  const Expr found = less(back, loop.count);
  const Expr value = assuming(simplifier, found, true,
                              [&] { return simplifier.simplify(replace(event->value, loop.index, back)); });
  return Exprs{join(simplifier, found, value, loop.start[0])};
}

// least(j < c(i): p(j)) is min(c(i), m), where one scan up to the largest c finds m for every i.
Solution solve_shared_scan(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  if (stops_early(loop)) return {};
  const Exprs variables = variables_of(loop);
  const Expr scan = find_node(loop.next, [&](const Expr& node) {
    if (!node.is(Op::component) || !ir::depends_on(node[0][0], loop.index)) return false;
    const std::optional<Least> least = as_least(ir::open_fold(node[0]));
    return least && !depends_on_any(least->condition, variables) &&
           !depends_on_any(least->count, loop.state) &&
           trend_of(simplifier, least->count, loop.index) == Trend::rising;
  });
  if (!scan) return {};
  const Expr first = ir::fresh_variable(Type::nat);
  ir::Loop shared = loop;
  for (Expr& next : shared.next) next = replace(next, scan, minimum(scan[0][0], first));
  Solution solution = try_solving(simplifier, shared);
  if (!solution) return {};
  const Expr longest = simplifier.simplify(replace(scan, loop.index, minus(loop.count, 1)));
  for (Expr& value : *solution) value = simplifier.simplify(replace(value, first, longest));
  return solution;
}

void add_early_exit(Simplifier& simplifier, ir::Loop& loop) {
  constexpr std::size_t most_tests = 5;
  // The back end unrolls and vectorises a short loop, but only without an exit.
  if (stops_early(loop) || is_short(loop)) return;
  // A product that is never 0 is better left to a product tree.
  if (!find_node(loop.next, [](const Expr& node) {
        return is_branching(node) || node.is(Op::remainder) || node.is(Op::call);
      }))
    return;
  if (is_linear(loop)) return;
  Exprs tests;
  const auto consider = [&](const Expr& test) {
    if (tests.size() < most_tests && test.is_integer() && !ir::depends_on(test, loop.index) &&
        depends_on_any(test, loop.state))
      tests.push_back(test);
  };
  if (loop.next[0].is(Op::choose)) consider(loop.next[0][0]);
  consider(equal(loop.state[0], 0));
  for (const Expr& node : ir::post_order(loop.next))
    if (is_comparison(node) && !node.has(ir::has_loop | ir::has_call)) consider(node);
  for (const Expr& test : tests)
    for (const bool truth : {true, false}) {
      if (!plainly_absorbs(loop, test, truth) &&
          !assuming(simplifier, test, truth, [&] { return changes_nothing(simplifier, loop); }))
        continue;
      const Expr reached = truth ? test : equal(test, 0);
      if (is_never_reached(simplifier, loop, reached)) continue;
      loop.stop = reached;
      return;
    }
}

}  // namespace primrec::optimize
