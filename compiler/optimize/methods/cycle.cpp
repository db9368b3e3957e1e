#include "compiler/optimize/methods/methods.h"
#include "compiler/optimize/simplify/simplifier.h"

namespace primrec::optimize {

bool may_cycle(const ir::Loop& loop) {
  constexpr std::int64_t fuel = 2000;
  if (reads_index(loop) || (loop.stop && !is_pure(loop.stop))) return false;
  Simplifier simplifier(fuel);
  for (std::size_t i = 0; i < loop.state.size(); ++i)
    if (simplifier.proves(less(loop.state[i], loop.next[i]))) return false;
  return true;
}

// Brent's method: the state is saved after 1, 2, 4, … steps. When it comes back, whole periods are skipped.
Exprs expand_cycle(const ir::Loop& loop) {
  const Expr taken = plus(loop.index, 1);
  const Expr saved_at = ir::fresh_variable(Type::nat);
  const Expr keeps_saved = less(taken, times(2, saved_at));
  ir::Loop watched = loop;
  const auto add_state = [&](const Expr& state, const Expr& start, const Expr& next) {
    watched.state.push_back(state);
    watched.start.push_back(start);
    watched.next.push_back(next);
  };
  Expr returned;
  for (std::size_t i = loop.state.size(); i-- > 0;) {
    const Expr saved = ir::fresh_variable(loop.state[i].type());
    add_state(saved, loop.start[i], ir::choose(keeps_saved, saved, loop.next[i]));
    returned = returned ? both(equal(saved, loop.next[i]), returned) : equal(saved, loop.next[i]);
  }
  const Expr jumps = stops_early(loop) ? both(negation(loop.stop), returned) : returned;
  add_state(saved_at, Operand(0), ir::choose(keeps_saved, saved_at, taken));
  const Expr left_over = remainder(natural(loop.count - taken), natural(taken - saved_at));
  add_state(ir::fresh_variable(Type::nat), Operand(0), select(jumps, left_over, 0));
  watched.stop = stops_early(loop) ? either(loop.stop, returned) : returned;

  const Exprs reached = components_of(ir::close(watched));
  ir::Loop rest = loop;
  rest.count = reached.back();
  rest.start.assign(reached.begin(), reached.begin() + static_cast<std::ptrdiff_t>(loop.state.size()));
  return components_of(ir::close(rest));
}

}  // namespace primrec::optimize
