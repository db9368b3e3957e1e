#include "compiler/optimize/methods/selection.h"

namespace primrec::optimize {

Exprs after_selected_steps(const ir::Loop& loop, const Selection& selection, const Expr& suffices,
                           Exprs otherwise) {
  const Expr& index = selection.index;
  const Expr acts = both(selection.wanted, both(less(-1, index), less(index, loop.count)));
  const auto if_acting = [&](const Expr& expr, const Operand& idle) {
    return select(acts, replace(expr, loop.index, natural(index)), idle);
  };
  ir::Loop sparse{selection.count, selection.step, loop.state, loop.start, {}, {}, 0, loop.origin};
  if (stops_early(loop)) sparse.stop = if_acting(loop.stop, 0);
  for (std::size_t i = 0; i < loop.state.size(); ++i)
    sparse.next.push_back(if_acting(loop.next[i], loop.state[i]));
  const Exprs state = components_of(ir::close(sparse));
  for (std::size_t i = 0; i < state.size(); ++i) otherwise[i] = ir::choose(suffices, state[i], otherwise[i]);
  return otherwise;
}

}  // namespace primrec::optimize
