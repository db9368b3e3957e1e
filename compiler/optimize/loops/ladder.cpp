#include "compiler/optimize/loops/ladder.h"

#include <algorithm>
#include <array>

#include "compiler/optimize/loops/effects.h"
#include "compiler/optimize/method.h"
#include "compiler/optimize/simplify/cases.h"

namespace primrec::optimize {
namespace {

constexpr std::uint64_t largest_body = 1200;
constexpr std::size_t most_states = 16;
constexpr int most_doubts = 4;
constexpr std::int64_t fuel_if_short = 3000;

struct Rung {
  Solution (*solve)(Inquiry&, const ir::Loop&);
  std::int64_t share;  // it may use this many eighths of the fuel that is left
};

constexpr std::array ladder{
    Rung{solve_last_step, 8},         // pred, sg, if
    Rung{solve_threshold, 4},         // quotients, roots and logarithms that step up
    Rung{solve_pairing_equation, 4},  // a search for the two halves of a pair
    Rung{solve_paired_state, 4},      // two numbers kept as one
    Rung{solve_common_multiples, 4},  // gcd and lcm
    Rung{solve_by_phases, 5},         // polynomials, powers, monus, remainders, monotone searches, cycles
    Rung{solve_with_invariants, 6},   // choices that always go the same way
    Rung{solve_states_in_turn, 6},    // a counter that drives another state
    Rung{solve_shared_scan, 6},       // μ as a sum of products
    Rung{solve_quiet_tail, 6},        // a bound far beyond the last step that does anything
    Rung{solve_short_loop, 4},        // the edge cases that other rungs leave
    Rung{solve_first_event, 6},       // ∃, ∀ and μ
    Rung{solve_last_event, 6},        // the last index that passes a test
    Rung{solve_quiet_head, 6},        // the next prime
    Rung{solve_after_first_step, 6},  // a step that is special only at 0
    Rung{solve_periodic_sum, 6},      // sums over residues
    Rung{solve_by_cases, 8},          // choices that never change
};

void simplify_body(Simplifier& simplifier, ir::Loop& loop) {
  const std::optional<Least> least = as_least(loop);
  loop.count = simplifier.simplify(loop.count);
  loop.start = simplifier.simplify(loop.start);
  const Assumption in_range(simplifier, less(loop.index, loop.count));
  if (loop.stop) loop.stop = tidy(simplifier, loop.stop);
  if (least) {
    loop.next[0] = ir::choose(loop.stop, loop.index, loop.state[0]);
  } else {
    for (Expr& next : loop.next) next = tidy(simplifier, next);
  }
}

// A state that the checker had to call rational is an integer, if it starts as one and each step keeps it so.
void narrow_state(Simplifier& simplifier, ir::Loop& loop) {
  if (all_pure_integers(loop.state) || !all_pure_integers(loop.start)) return;
  ir::Loop narrow = loop;
  for (Expr& state : narrow.state)
    if (state.type() == Type::rational) state = ir::fresh_variable(Type::integer);
  for (Expr& next : narrow.next) next = replace(next, loop.state, narrow.state);
  if (narrow.stop) narrow.stop = replace(narrow.stop, loop.state, narrow.state);
  if (!all_pure_integers(narrow.state) || !all_pure_integers(narrow.next)) return;
  loop = narrow;
  simplify_body(simplifier, loop);
}

bool is_tractable(const ir::Loop& loop) {
  const auto fits = [](const Expr& expr) { return is_pure_integer(expr) && expr.size() <= largest_body; };
  return loop.state.size() <= most_states && is_pure(loop.count) && all_pure_integers(loop.state) &&
         all_pure_integers(loop.start) && std::all_of(loop.next.begin(), loop.next.end(), fits) &&
         (!loop.stop || fits(loop.stop));
}

Solution climb(Simplifier& simplifier, const ir::Loop& loop, int doubts);

Solution climb_in_both_cases(Simplifier& simplifier, const ir::Loop& loop, const Expr& doubt, int doubts) {
  const auto branch = [&](bool truth) {
    const Assumption assumption(simplifier, doubt, truth);
    ir::Loop narrowed = loop;
    simplify_body(simplifier, narrowed);
    return climb(simplifier, narrowed, doubts + 1);
  };
  const Solution then = branch(true);
  const Solution otherwise = then ? branch(false) : std::nullopt;
  if (!otherwise) return {};
  return join(simplifier, doubt, *then, *otherwise);
}

Solution climb(Simplifier& simplifier, const ir::Loop& loop, int doubts) {
  for (const Rung& rung : ladder) {
    Inquiry inquiry{simplifier};
    Solution solution = within_fuel(simplifier, simplifier.fuel() * rung.share / 8,
                                    [&] { return rung.solve(inquiry, loop); });
    if (inquiry.doubt)
      solution =
          doubts < most_doubts ? climb_in_both_cases(simplifier, loop, inquiry.doubt, doubts) : std::nullopt;
    if (solution) return solution;
    if (simplifier.exhausted()) break;
  }
  return {};
}

Solution solve_simplified(Simplifier& simplifier, const ir::Loop& loop) {
  if (!is_tractable(loop)) return solve_around_effects(simplifier, loop);
  const Expr runs = less(0, loop.count);
  if (simplifier.refutes(runs)) return loop.start;
  const Solution solution = within_fuel(simplifier, is_short(loop) ? fuel_if_short : simplifier.fuel(), [&] {
    return assuming(simplifier, runs, true, [&] { return climb(simplifier, loop, 0); });
  });
  if (!solution) return {};
  return join(simplifier, runs, *solution, loop.start);
}

}  // namespace

// A step that ignores the state undoes all the steps before it.
Solution solve_last_step(Inquiry& inquiry, const ir::Loop& loop) {
  if (stops_early(loop)) return {};
  if (std::any_of(loop.next.begin(), loop.next.end(),
                  [&](const Expr& next) { return depends_on_any(next, loop.state); }))
    return {};
  return inquiry.simplifier.simplify(values_at(loop, loop.next, {minus(loop.count, 1), loop.state}));
}

Solution try_solving(Simplifier& simplifier, ir::Loop loop) {
  if (simplifier.exhausted()) return {};
  simplify_body(simplifier, loop);
  return solve_simplified(simplifier, loop);
}

Exprs solve_loop(Simplifier& simplifier, const ir::Loop& written) {
  ir::Loop loop = written;
  if (method_of(loop) != Method::bisection) set_method(loop, Method::plain);
  simplify_body(simplifier, loop);
  narrow_state(simplifier, loop);
  if (Solution solution = solve_simplified(simplifier, loop)) return std::move(*solution);
  if (all_pure_integers(loop.next)) add_early_exit(simplifier, loop);
  return components_of(ir::close(loop));
}

}  // namespace primrec::optimize
