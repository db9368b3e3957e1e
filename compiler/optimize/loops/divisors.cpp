#include "compiler/optimize/loops/divisors.h"

#include "compiler/optimize/loops/ladder.h"

namespace primrec::optimize {
namespace {

// The remainders `number % divisor` of a loop, where the divisor is first + direction * index.
struct Trial {
  Exprs numbers;
  Expr divisor;
  Expr first;
  bool ascends = true;

  Expr divides() const {
    Expr all = Operand(1);
    for (const Expr& number : numbers) all = both(equal(remainder(number, divisor), 0), all);
    return all;
  }
};

std::optional<Trial> trial_in(Simplifier& simplifier, const Expr& body, const Expr& index,
                              std::span<const Expr> variables) {
  Trial trial;
  for (const Expr& node : ir::post_order({&body, 1})) {
    if (!node.is(Op::remainder) || !node.is_integer() || depends_on_any(node[0], variables) ||
        !ir::depends_on(node[1], index))
      continue;
    if (trial.divisor && trial.divisor != node[1]) return {};
    trial.divisor = node[1];
    trial.numbers.push_back(node[0]);
  }
  if (!trial.divisor) return {};
  trial.first = simplifier.simplify(trial.divisor - index);
  trial.ascends = !ir::depends_on(trial.first, index);
  if (!trial.ascends) trial.first = simplifier.simplify(trial.divisor + index);
  if (depends_on_any(trial.first, variables)) return {};
  return trial;
}

bool tries_one_number_from_two(Simplifier& simplifier, const std::optional<Trial>& trial) {
  return trial && trial->ascends && trial->numbers.size() == 1 && simplifier.proves(less(trial->first, 3));
}

bool entails(Simplifier& simplifier, const Expr& premise, const Expr& conclusion) {
  return assuming(simplifier, premise, true, [&] { return simplifier.proves(conclusion); });
}

Expr is_prime(const Expr& number) { return ir::make(Op::isprime, {number}); }

// Whether the condition is the test of divisibility for divisors from `lowest` up, and false below.
bool is_divisibility(Simplifier& simplifier, const Least& least, const Trial& trial, std::int64_t lowest) {
  const Assumption in_range(simplifier, both(less(least.index, least.count), at_most(lowest, trial.divisor)));
  return entails(simplifier, least.condition, trial.divides()) &&
         entails(simplifier, trial.divides(), least.condition);
}

// Going down from at least g = gcd(x, y) > 0, the first common divisor is g.
Expr greatest_divisor(Simplifier& simplifier, const Least& least, const Trial& trial, const Expr& scan) {
  if (trial.numbers.size() != 2 || !is_divisibility(simplifier, least, trial, 1)) return {};
  const Expr common = ir::make(Op::gcd, trial.numbers);
  return ir::choose(both(less(0, common), at_most(common, trial.first)),
                    minimum(trial.first - common, least.count), scan);
}

// A prime is its own least factor. Testing for one repays only a long scan.
Expr least_factor(Simplifier& simplifier, const Least& least, const Trial& trial, const Expr& scan) {
  constexpr std::int64_t long_scan = 1 << 12;
  const Expr& number = trial.numbers[0];
  const Assumption plural(simplifier, less(1, number));
  if (!is_divisibility(simplifier, least, trial, 2) ||
      !entails(simplifier, least.condition, less(1, trial.divisor)))
    return {};
  return ir::choose(both(less(long_scan, least.count), is_prime(number)),
                    minimum(number - trial.first, least.count), scan);
}

}  // namespace

// A composite has a divisor d with d * d <= x, and only a composite has one from 2 to x - 1.
Expr as_compositeness(Simplifier& simplifier, const Least& least) {
  const std::optional<Trial> trial = trial_in(simplifier, least.condition, least.index, {&least.index, 1});
  if (!tries_one_number_from_two(simplifier, trial)) return {};
  const Expr& x = trial->numbers[0];
  const Expr& d = trial->divisor;
  const Expr finds = both(less(least.index, least.count), least.condition);
  const Expr divides = both(less(1, d), trial->divides());
  const Expr is_small =
      both(both(at_most(d * d, x), at_most(times(2, d), x)), at_most(d, ir::make(Op::isqrt, {x})));
  if (!entails(simplifier, finds, both(less(d, x), divides))) return {};
  if (!entails(simplifier, both(divides, is_small), finds)) return {};
  return simplifier.simplify(both(less(1, x), negation(is_prime(x))));
}

Expr as_divisor_search(Simplifier& simplifier, const Least& least, const ir::Origin& origin) {
  const std::optional<Trial> trial = trial_in(simplifier, least.condition, least.index, {&least.index, 1});
  if (!trial) return {};
  const Expr scan = ir::least(natural(least.count), least.index, least.condition, origin);
  Expr result;
  if (!trial->ascends) result = greatest_divisor(simplifier, least, *trial, scan);
  if (tries_one_number_from_two(simplifier, trial)) result = least_factor(simplifier, least, *trial, scan);
  return result ? simplifier.simplify(result) : result;
}

std::optional<DivisorCount> as_divisor_count(Simplifier& simplifier, const ir::Loop& loop) {
  if (loop.state.size() != 1 || stops_early(loop)) return {};
  const Expr& state = loop.state[0];
  const Expr& next = loop.next[0];
  const std::optional<Trial> trial = trial_in(simplifier, next, loop.index, variables_of(loop));
  if (!tries_one_number_from_two(simplifier, trial) ||
      ir::depends_on(simplifier.simplify(next - state), state))
    return {};
  const Expr& x = trial->numbers[0];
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
