// A loop that acts only at the divisors of x need try no more than twice isqrt(x) of them: those up to the
// root, and then their cofactors, which come in rising order when the small ones are taken backwards.

#include "compiler/optimize/loops/divisors.h"

#include "compiler/optimize/loops/trend.h"
#include "compiler/optimize/methods/methods.h"
#include "compiler/optimize/methods/selection.h"

namespace primrec::optimize {
namespace {

constexpr std::int64_t divisor_fuel = 2000;

Expr root_of(const Trial& trial) { return ir::make(Op::isqrt, {trial.number}); }
Expr saves_steps(const ir::Loop& loop, const Trial& trial) {
  return both(less(0, trial.number), less(times(2, root_of(trial)), loop.count));
}

std::optional<Trial> sparse_trial(const ir::Loop& loop) {
  Simplifier simplifier(divisor_fuel);
  std::optional<Trial> trial = trial_in(simplifier, loop.next, loop.index, variables_of(loop));
  if (!trial || (loop.stop && !is_pure(loop.stop)) || !simplifier.refutes(less(trial->first, 0)) ||
      simplifier.refutes(saves_steps(loop, *trial)))
    return {};
  const Assumption in_range(simplifier, both(less(0, trial->number), less(loop.index, loop.count)));
  return does_nothing(simplifier, loop, negation(trial->divides())) ? trial : std::nullopt;
}

Selection divisors_of(const Trial& trial) {
  const Expr x = natural(trial.number);
  const Expr root = root_of(trial);
  const Expr count = times(2, root);
  const Expr step = ir::fresh_variable(Type::nat);
  const Expr rises = less(step, root);
  const Expr small = select(rises, plus(step, 1), natural(count - step));
  const Expr divisor = select(rises, small, quotient(x, small));
  const Expr is_new = both(equal(remainder(x, small), 0), either(rises, less(root, divisor)));
  return {count, step, divisor - trial.first, is_new};
}

}  // namespace

bool acts_only_at_divisors(const ir::Loop& loop) { return sparse_trial(loop).has_value(); }

Exprs expand_divisors(const ir::Loop& loop) {
  const Exprs dense = can_run_backwards(loop) ? expand_backwards(loop) : components_of(ir::close(loop));
  const std::optional<Trial> trial = sparse_trial(loop);
  return trial ? after_selected_steps(loop, divisors_of(*trial), saves_steps(loop, *trial), dense) : dense;
}

}  // namespace primrec::optimize
