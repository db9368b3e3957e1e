// The least index at which a condition holds, with a bound or without.

#include "compiler/optimize/loops/crossing.h"
#include "compiler/optimize/loops/divisors.h"
#include "compiler/optimize/loops/ladder.h"
#include "compiler/optimize/loops/trend.h"
#include "compiler/optimize/simplify/cases.h"

namespace primrec::optimize {
namespace {

constexpr std::uint64_t largest_condition = 1200;

ir::Loop loop_of(const Least& least, const ir::Origin& origin) {
  return ir::open_fold(ir::least(natural(least.count), least.index, least.condition, origin)[0]);
}

bool stays_true(Simplifier& simplifier, const Expr& condition, const Expr& index) {
  if (condition.is(Op::less) && trend_of(simplifier, condition, index) == Trend::rising) return true;
  if (condition.has(ir::has_loop)) return false;
  const Assumption holds(simplifier, condition);
  return simplifier.proves(replace(condition, index, plus(index, 1)));
}

// Doubling finds a bound for a bisection. A power of so large an index would exhaust memory if there is none.
Expr by_doubling(Simplifier& simplifier, const ir::Loop& search) {
  const Expr& index = search.index;
  if (find_node({&search.stop, 1}, &is_steep) || !stays_true(simplifier, search.stop, index)) return {};
  const Expr doublings =
      ir::close_search({{index}, replace(search.stop, index, natural_power(2, index)), search.origin});
  return bisection(natural_power(2, doublings), index, search.stop, search.origin);
}

// An index at which the remainders in a condition may well be 0; or null. It is only a guess.
Expr likely_witness(Simplifier& simplifier, const Expr& condition, const Expr& index) {
  Expr dividend;
  Expr multiple = Operand(1);
  for (const Expr& node : ir::post_order({&condition, 1})) {
    if (!node.is(Op::remainder) || !all_pure_integers(node.operands()) || !ir::depends_on(node, index))
      continue;
    if (ir::depends_on(node[1], index)) {
      const Expr first = simplifier.simplify(replace(node[1], index, 0));
      if (ir::depends_on(node[0], index) || find_node({&node[1], 1}, &is_steep)) return {};
      return trend_of(simplifier, node[1], index) == Trend::falling ? minus(first, 1) : node[0] - first;
    }
    if (node[1].is(Op::constant)) return {};
    dividend = node[0];
    multiple = multiple * node[1];
  }
  if (!dividend || trend_of(simplifier, dividend, index) != Trend::rising) return {};
  return simplifier.simplify(replace(dividend, index, 0)).is_constant(0) ? multiple : minus(multiple, 1);
}

// Where a guess at a witness is right, the search is a bounded one, for which there are more rules.
Expr up_to_witness(Simplifier& simplifier, const ir::Loop& search, const Expr& plain) {
  if (search.stop.has(ir::has_loop | ir::has_call) || find_node({&search.stop, 1}, &is_steep)) return {};
  const Expr guess = likely_witness(simplifier, search.stop, search.index);
  if (!guess) return {};
  const Expr witness = simplifier.simplify(natural(guess));
  const Expr is_right = simplifier.simplify(replace(search.stop, search.index, witness));
  const Solution bounded = assuming(simplifier, is_right, true, [&] {
    return try_solving(simplifier, loop_of({witness, search.index, search.stop}, search.origin));
  });
  return bounded ? simplifier.simplify(ir::choose(is_right, bounded->front(), plain)) : Expr();
}

}  // namespace

Expr solve_least(Simplifier& simplifier, const Least& least, const ir::Origin& origin) {
  return solve_loop(simplifier, loop_of(least, origin)).front();
}

Expr solve_existence(Simplifier& simplifier, const Least& least, const ir::Origin& origin) {
  if (Expr composite = as_compositeness(simplifier, least, origin)) return composite;
  return exists_past_head(simplifier, loop_of(least, origin));
}

Expr shorten_scan(Simplifier& simplifier, const Least& least, const ir::Origin& origin) {
  if (Expr divisor = as_least_factor(simplifier, least, origin)) return divisor;
  // Only below the count is the condition what the program wrote.
  const bool monotone = assuming(simplifier, less(plus(least.index, 1), least.count), true,
                                 [&] { return stays_true(simplifier, least.condition, least.index); });
  return monotone ? bisection(least.count, least.index, least.condition, origin) : Expr();
}

Expr solve_search(Simplifier& simplifier, const ir::Binder& search) {
  const Expr& index = search.variables[0];
  const Expr condition = tidy(simplifier, search.body);
  const Expr plain = ir::close_search({{index}, condition, search.origin});
  if (!is_pure_integer(condition) || condition.size() > largest_condition) return plain;
  const Expr found = ir::fresh_variable(Type::nat);
  const ir::Loop loop{{},        index, {found},      {Operand(0)}, {ir::choose(condition, index, found)},
                      condition, 0,     search.origin};
  const Solution solution = within_fuel(simplifier, simplifier.fuel() / 2, [&] {
    return follow_phases(simplifier, loop, {Operand(0), loop.start});
  });
  if (solution) return solution->front();
  if (Expr bisected = by_doubling(simplifier, loop)) return bisected;
  if (Expr bounded = up_to_witness(simplifier, loop, plain)) return bounded;
  Inquiry inquiry{simplifier};
  const Solution later = solve_quiet_head(inquiry, loop);
  return later ? later->front() : plain;
}

}  // namespace primrec::optimize
