#include "compiler/optimize/loops/last_event.h"
#include "compiler/optimize/methods/methods.h"

namespace primrec::optimize {

bool can_run_backwards(const ir::Loop& loop) { return is_pure(loop.start[0]) && as_last_event(loop); }

Exprs expand_backwards(const ir::Loop& loop) {
  const std::optional<LastEvent> event = as_last_event(loop);
  if (!event) return components_of(ir::close(loop));
  const auto& [count, index, condition] = event->scan;
  const Expr back = ir::least(count, index, condition, loop.origin);
  return {ir::choose(less(back, count), replace(event->value, index, back), loop.start[0])};
}

}  // namespace primrec::optimize
