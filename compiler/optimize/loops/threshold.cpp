// A state that steps up by 1 when the index meets threshold(state). If the thresholds rise strictly and the
// first is not negative, the index never overtakes them, so the final state is the least one whose threshold
// is not below the count.

#include "compiler/optimize/loops/crossing.h"
#include "compiler/optimize/loops/rungs.h"
#include "compiler/optimize/loops/trend.h"

namespace primrec::optimize {
namespace {

// The first index at which the comparison changes, if that is a function of the state; or null.
Expr threshold_of(Simplifier& simplifier, const ir::Loop& loop, const Expr& node) {
  if (!is_branching(node)) return {};
  const Expr comparison = branch_of(node).condition;
  if (!is_comparison(comparison)) return {};
  const std::vector<Polynomial> parts =
      simplifier.normal_form().margin(comparison).coefficients_in(loop.index);
  if (parts.size() != 2 || !parts[1].is_constant()) return {};
  const Number slope = parts[1].constant_term();
  const Polynomial root = parts[0].scaled(Number(-1) / slope);
  const Expr threshold = simplifier.express(comparison.is(Op::less) && slope < 0 ? root + 1 : root);
  return ir::depends_on(threshold, loop.state[0]) && !ir::depends_on(threshold, loop.index) ? threshold
                                                                                            : Expr();
}

bool steps_at(Simplifier& simplifier, const ir::Loop& loop, const Expr& threshold) {
  const Expr& state = loop.state[0];
  const Assumption started(simplifier, at_most(loop.start[0], state));
  const auto moves_by = [&](const Expr& where, std::int64_t distance) {
    return assuming(simplifier, where, true,
                    [&] { return simplifier.proves_equal(loop.next[0], plus(state, distance)); });
  };
  return moves_by(less(loop.index, threshold), 0) && moves_by(equal(loop.index, threshold), 1);
}

Solution invert(Inquiry& inquiry, const ir::Loop& loop, const Expr& threshold) {
  Simplifier& simplifier = inquiry.simplifier;
  const Expr steps = ir::fresh_variable(Type::nat);
  const auto after = [&](const Operand& taken) {
    return replace(threshold, loop.state[0], loop.start[0] + taken);
  };
  if (!settle_bases(inquiry, after(steps), steps)) return {};
  if (!inquiry.confirms(less(after(0), after(1))) || !inquiry.confirms(less(-1, after(0)))) return {};
  if (!simplifier.proves(less(after(steps), after(plus(steps, 1))))) return {};
  const std::optional<bool> moves = inquiry.ask(less(after(0), loop.count));
  if (!moves) return {};
  if (!*moves) return loop.start;
  const std::optional<Crossing> crossing =
      find_crossing(inquiry, minus(loop.count, 1) - after(steps), steps, {}, loop.origin);
  if (!crossing || !crossing->steps) return {};
  return Exprs{simplifier.simplify(loop.start[0] + crossing->steps)};
}

}  // namespace

Solution solve_threshold(Inquiry& inquiry, const ir::Loop& loop) {
  if (loop.state.size() != 1 || stops_early(loop)) return {};
  int tries_left = 4;
  for (const Expr& node : ir::post_order(loop.next)) {
    const Expr threshold = threshold_of(inquiry.simplifier, loop, node);
    if (!threshold) continue;
    if (steps_at(inquiry.simplifier, loop, threshold)) return invert(inquiry, loop, threshold);
    if (--tries_left == 0) break;
  }
  return {};
}

}  // namespace primrec::optimize
