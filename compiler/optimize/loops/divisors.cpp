#include "compiler/optimize/loops/divisors.h"

#include "compiler/optimize/loops/ladder.h"
#include "compiler/optimize/loops/trend.h"

namespace primrec::optimize {
namespace {

bool starts_by_two(Simplifier& simplifier, const std::optional<Trial>& trial) {
  return trial && simplifier.proves(less(trial->first, 3));
}

bool entails(Simplifier& simplifier, const Expr& premise, const Expr& conclusion) {
  return assuming(simplifier, premise, true, [&] { return simplifier.proves(conclusion); });
}

Expr is_prime(const Expr& number) { return ir::make(Op::isprime, {number}); }

// Whether the condition holds just for the divisors from 2 up.
bool finds_factors(Simplifier& simplifier, const Least& least, const Trial& trial) {
  const Assumption in_range(simplifier, both(less(1, trial.number), less(least.index, least.count)));
  const Expr is_factor = both(less(1, trial.divisor), trial.divides());
  return entails(simplifier, least.condition, is_factor) && entails(simplifier, is_factor, least.condition);
}

}  // namespace

std::optional<Trial> trial_in(Simplifier& simplifier, std::span<const Expr> body, const Expr& index,
                              std::span<const Expr> variables) {
  const Expr found = find_node(body, [&](const Expr& node) {
    return node.is(Op::remainder) && all_pure_integers(node.operands()) &&
           !depends_on_any(node[0], variables) && ir::depends_on(node[1], index);
  });
  if (!found) return {};
  const Expr first = simplifier.simplify(found[1] - index);
  if (depends_on_any(first, variables)) return {};
  return Trial{found[0], found[1], first};
}

// A composite has a divisor d with d * d <= x, and only a composite has one from 2 to x - 1.
Expr as_compositeness(Simplifier& simplifier, const Least& least, const ir::Origin& origin) {
  const std::optional<Trial> trial =
      trial_in(simplifier, {&least.condition, 1}, least.index, {&least.index, 1});
  if (!starts_by_two(simplifier, trial)) return {};
  const Expr& x = trial->number;
  const Expr& d = trial->divisor;
  const Expr finds = both(less(least.index, least.count), least.condition);
  const Expr divides = both(less(1, d), trial->divides());
  const Expr is_small =
      both(both(at_most(d * d, x), at_most(times(2, d), x)), at_most(d, ir::make(Op::isqrt, {x})));
  const Expr plural = less(1, x);
  const bool tests_primality = assuming(simplifier, plural, true, [&] {
    const Assumption halves(simplifier, implies(equal(x, times(2, d)), trial->divides()), true,
                            Assumption::as_written);
    return entails(simplifier, finds, both(less(d, x), divides)) &&
           entails(simplifier, both(divides, is_small), finds);
  });
  if (!tests_primality) return {};
  const Expr otherwise = assuming(simplifier, plural, false, [&] {
    return simplifier.refutes(finds) ? Operand(0) : less(solve_least(simplifier, least, origin), least.count);
  });
  return simplifier.simplify(select(plural, negation(is_prime(x)), otherwise));
}

// A prime is its own least factor, and that of a composite is at most its half.
Expr as_least_factor(Simplifier& simplifier, const Least& least, const ir::Origin& origin) {
  constexpr std::int64_t long_scan = 1 << 12;
  const std::optional<Trial> trial =
      trial_in(simplifier, {&least.condition, 1}, least.index, {&least.index, 1});
  if (!starts_by_two(simplifier, trial) || !finds_factors(simplifier, least, *trial)) return {};
  const Expr& x = trial->number;
  const auto scan_below = [&](const Expr& count) {
    return ir::least(natural(count), least.index, least.condition, origin);
  };
  const Expr itself = minimum(x - trial->first, least.count);
  const Expr half = quotient(x, 2) - trial->first;
  // Testing for a prime repays only a long scan.
  if (!entails(simplifier, less(3, x), less(half, least.count)))
    return simplifier.simplify(
        select(both(less(long_scan, least.count), is_prime(x)), itself, scan_below(least.count)));
  const Expr below_two = assuming(simplifier, less(1, x), false, [&] {
    Inquiry inquiry{simplifier};
    const Solution few = solve_short_loop(inquiry, ir::open_fold(scan_below(least.count)[0]));
    return few ? few->front() : scan_below(least.count);
  });
  return simplifier.simplify(select(less(1, x), select(is_prime(x), itself, scan_below(half)), below_two));
}

std::optional<DivisorCount> as_divisor_count(Simplifier& simplifier, const ir::Loop& loop) {
  if (loop.state.size() != 1 || stops_early(loop)) return {};
  const Expr& state = loop.state[0];
  const Expr& next = loop.next[0];
  const std::optional<Trial> trial = trial_in(simplifier, loop.next, loop.index, variables_of(loop));
  if (!starts_by_two(simplifier, trial) || !increment_of(simplifier, loop)) return {};
  const Expr& x = trial->number;
  const Expr& d = trial->divisor;
  const Assumption plural(simplifier, less(1, x));
  if (!entails(simplifier, both(less(1, d), less(d, x)), equal(next, state + trial->divides()))) return {};
  ir::Loop improper = loop;
  const auto at = [&](const Operand& divisor) { return replace(next, loop.index, divisor - trial->first); };
  const Expr below_two = select(less(d, 0), next, select(less(d, 1), at(0), at(1)));
  improper.next[0] =
      select(less(d, 2), below_two, select(less(d, x), state, select(less(x, d), next, at(x))));
  const Solution trivial = try_solving(simplifier, improper);
  if (!trivial || loop_count(*trivial) > 0) return {};
  return DivisorCount{both(less(1, x), less(quotient(x, 2), loop.count + trial->first)), trivial->front(),
                      is_prime(x)};
}

}  // namespace primrec::optimize
