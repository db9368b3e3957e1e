// The least index at which a condition holds, with a bound or without.

#include "compiler/optimize/loops/crossing.h"
#include "compiler/optimize/loops/divisors.h"
#include "compiler/optimize/loops/ladder.h"
#include "compiler/optimize/loops/trend.h"
#include "compiler/optimize/simplify/cases.h"

namespace primrec::optimize {
namespace {

constexpr std::uint64_t largest_condition = 1200;

bool stays_true(Simplifier& simplifier, const Expr& condition, const Expr& index) {
  if (condition.is(Op::less) && trend_of(simplifier, condition, index) == Trend::rising) return true;
  if (condition.has(ir::has_loop)) return false;
  const Assumption holds(simplifier, condition);
  return simplifier.proves(replace(condition, index, plus(index, 1)));
}

}  // namespace

Expr solve_least(Simplifier& simplifier, const Least& least, const ir::Origin& origin) {
  const Expr scan = ir::least(natural(least.count), least.index, least.condition, origin);
  return solve_loop(simplifier, ir::open_fold(scan[0])).front();
}

Expr shorten_scan(Simplifier& simplifier, const Least& least, const ir::Origin& origin) {
  if (Expr divisor = as_divisor_search(simplifier, least, origin)) return divisor;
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
  if (const Solution solution = follow_phases(simplifier, loop, {Operand(0), loop.start}))
    return solution->front();

  // Doubling finds a bound for a bisection. A power of so large an index would exhaust memory if there is
  // none.
  const auto is_steep = [](const Expr& node) { return node.is(Op::power) || node.is(Op::factorial); };
  if (find_node({&condition, 1}, is_steep) || !stays_true(simplifier, condition, index)) return plain;
  const Expr doublings =
      ir::close_search({{index}, replace(condition, index, natural_power(2, index)), search.origin});
  return bisection(natural_power(2, doublings), index, condition, search.origin);
}

}  // namespace primrec::optimize
