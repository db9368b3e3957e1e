#include "compiler/optimize/methods/methods.h"

namespace primrec::optimize {

void choose_method(ir::Loop& loop) {
  if (method_of(loop) == Method::bisection) return;
  set_method(loop, Method::plain);
  if (!all_pure_integers(loop.state) || !all_pure_integers(loop.next) || !is_pure(loop.count)) return;
  if (loop.count.is(Op::constant) && *number_of(loop.count) < shortest_jump) return;
  if (is_linear(loop)) {
    set_method(loop, Method::matrix);
  } else if (acts_only_at_divisors(loop)) {
    set_method(loop, Method::divisors);
  } else if (acts_only_at_cofactors(loop)) {
    set_method(loop, Method::cofactors);
  } else if (can_run_backwards(loop)) {
    set_method(loop, Method::backwards);
  } else if (can_leap(loop)) {
    set_method(loop, Method::leaps);
  } else if (may_cycle(loop)) {
    set_method(loop, Method::cycle);
  }
}

Exprs expand_jump(ir::Loop loop) {
  const Method method = method_of(loop);
  set_method(loop, Method::plain);
  switch (method) {
    case Method::cycle: return expand_cycle(loop);
    case Method::leaps: return expand_leaps(loop);
    case Method::backwards: return expand_backwards(loop);
    case Method::divisors: return expand_divisors(loop);
    case Method::cofactors: return expand_cofactors(loop);
    default: return expand_matrix(loop);
  }
}

}  // namespace primrec::optimize
