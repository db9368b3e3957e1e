// A loop whose phases have closed forms but follow no pattern can still take each phase in one step.

#include <algorithm>

#include "compiler/optimize/loops/phase.h"
#include "compiler/optimize/methods/methods.h"

namespace primrec::optimize {
namespace {

constexpr std::int64_t leap_fuel = 20'000;
constexpr int most_leap_splits = 12;
constexpr std::uint64_t largest_step = 200;

// The index and state at the end of the phase that starts at any point, but not beyond the count.
class Leap {
 public:
  explicit Leap(const ir::Loop& loop) : loop_(loop), from_{ir::fresh_variable(Type::nat), {}} {
    for (const Expr& state : loop.state) from_.state.push_back(ir::fresh_variable(state.type()));
  }

  const Point& from() const { return from_; }

  std::optional<Point> find() {
    const Assumption in_range(simplifier_, less(from_.index, loop_.count));
    std::optional<Point> to = by_cases();
    return is_worthwhile_ ? to : std::nullopt;
  }

 private:
  std::optional<Point> by_cases() {
    Inquiry inquiry{simplifier_};
    const std::optional<Phase> phase = phase_at(inquiry, loop_, from_);
    if (phase) return end_of(*phase);
    if (--splits_left_ < 0 || simplifier_.exhausted()) return {};
    const auto branch = [&](bool truth) {
      return assuming(simplifier_, inquiry.doubt, truth, [&] { return by_cases(); });
    };
    const std::optional<Point> then = branch(true);
    std::optional<Point> either = then ? branch(false) : std::nullopt;
    if (!either) return {};
    const auto merge = [&](const Expr& a, Expr& b) { b = a == b ? a : ir::choose(inquiry.doubt, a, b); };
    merge(then->index, either->index);
    for (std::size_t i = 0; i < then->state.size(); ++i) merge(then->state[i], either->state[i]);
    return either;
  }

  Point end_of(const Phase& phase) {
    if (!phase.step) return phase.end;
    const Expr end = phase.end.index ? minimum(phase.end.index, loop_.count) : loop_.count;
    is_worthwhile_ |= phase.end.index && depends_on_any(phase.end.index, from_.state);
    const Expr steps = ir::fresh_variable(Type::nat);
    Point to{end, state_along(simplifier_, phase, from_.index + steps)};
    for (Expr& state : to.state) state = replace(state, steps, end - from_.index);
    return to;
  }

  const ir::Loop& loop_;
  Point from_;
  Simplifier simplifier_{leap_fuel};
  int splits_left_ = most_leap_splits;
  bool is_worthwhile_ = false;
};

// Brent's method again: when a leap ends in the saved state, whole periods are skipped at once.
void skip_cycles(ir::Loop& leaps, const Expr& count) {
  const std::size_t size = leaps.state.size();
  const Expr keeps_saved = less(1, ir::make(Op::popcount, {plus(leaps.index, 1)}));
  Expr returned = Operand(1);
  for (std::size_t i = 0; i < size; ++i) {
    const Expr saved = leaps.state.emplace_back(ir::fresh_variable(leaps.state[i].type()));
    leaps.start.push_back(Expr(leaps.start[i]));
    if (i + 1 < size) returned = both(equal(saved, leaps.next[i]), returned);
  }
  const Expr reached = leaps.next[size - 1];
  leaps.next[size - 1] =
      ir::choose(returned, count - remainder(count - reached, reached - leaps.state.back()), reached);
  for (std::size_t i = 0; i < size; ++i)
    leaps.next.push_back(ir::choose(keeps_saved, leaps.state[size + i], leaps.next[i]));
}

}  // namespace

bool can_leap(const ir::Loop& loop) {
  const auto fits = [](const Expr& next) { return next.size() <= largest_step && !next.has(ir::has_loop); };
  const auto tests_state = [&](const Expr& node) {
    return is_branching(node) && depends_on_any(branch_of(node).condition, loop.state);
  };
  return !stops_early(loop) && std::all_of(loop.next.begin(), loop.next.end(), fits) &&
         find_node(loop.next, tests_state) && Leap(loop).find();
}

Exprs expand_leaps(const ir::Loop& loop) {
  Leap leap(loop);
  const std::optional<Point> to = stops_early(loop) ? std::nullopt : leap.find();
  if (!to) return components_of(ir::close(loop));
  ir::Loop leaps{loop.count, ir::fresh_variable(Type::nat), leap.from().state, loop.start, to->state, {}, 0,
                 loop.origin};
  leaps.state.push_back(leap.from().index);
  leaps.start.push_back(Operand(0));
  leaps.next.push_back(to->index);
  if (!reads_index(loop)) skip_cycles(leaps, loop.count);
  leaps.stop = equal(leaps.next[loop.state.size()], loop.count);
  Exprs state = components_of(ir::close(leaps));
  state.resize(loop.state.size());
  return state;
}

}  // namespace primrec::optimize
