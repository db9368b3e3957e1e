#include "compiler/optimize/loops/phase.h"

#include <algorithm>

#include "compiler/optimize/loops/crossing.h"
#include "compiler/optimize/loops/trajectory.h"

namespace primrec::optimize {
namespace {

// Whether every later step leaves the state alone, whichever way it takes.
bool is_settled(Simplifier& simplifier, const ir::Loop& loop, const Point& point) {
  const Point later{point.index + ir::fresh_variable(Type::nat), point.state};
  for (const Point* where : {&point, &later}) {
    if (simplifier.simplify(values_at(loop, loop.next, *where)) != simplifier.simplify(point.state))
      return false;
    if (stops_early(loop) && !simplifier.refutes(value_at(loop, loop.stop, *where))) return false;
  }
  return true;
}

struct Exit {
  Expr steps;   // null: there is none
  Expr margin;  // of the guard that fails, along the phase
};

// The first step at which some guard fails.
std::optional<Exit> earliest_exit(Inquiry& inquiry, const ir::Loop& loop, const Piece& piece,
                                  const Phase& phase) {
  const Point moving{phase.start.index + phase.step, phase.path};
  const Expr bound = loop.count ? loop.count - phase.start.index : Expr();
  std::vector<Exit> exits;
  for (const Expr& guard : piece.guards) {
    const Expr margin = value_at(loop, guard, moving);
    const std::optional<Crossing> crossing = find_crossing(inquiry, margin, phase.step, bound, loop.origin);
    if (!crossing) return {};
    if (crossing->steps) exits.push_back({crossing->steps, margin});
  }
  const auto no_later = [&](const Expr& a, const Expr& b) {
    return inquiry.simplifier.refutes(less(b, a)) ||
           (!inquiry.simplifier.refutes(less(a, b)) && inquiry.confirms(less(a, b)));
  };
  Exit earliest;
  for (const Exit& exit : exits)
    if (!earliest.steps || !no_later(earliest.steps, exit.steps)) earliest = exit;
  if (inquiry.doubt) return {};
  return earliest;
}

Expr fact_of(const Exit& exit, const Expr& step) {
  const auto is_root = [](const Expr& node) { return node.is(Op::isqrt) || node.is(Op::iroot); };
  if (exit.steps.has(ir::has_loop) || !find_node({&exit.steps, 1}, is_root)) return {};
  const auto fails_after = [&](const Expr& steps) { return less(replace(exit.margin, step, steps), 0); };
  return both(less(0, exit.steps),
              both(fails_after(exit.steps), negation(fails_after(minus(exit.steps, 1)))));
}

Phase single_step(Simplifier& simplifier, const ir::Loop& loop, const Piece& piece, const Point& point) {
  const Point end{simplifier.simplify(plus(point.index, 1)),
                  simplifier.simplify(values_at(loop, piece.next, point))};
  return {point, end, {}, {}, piece.stops, false, piece.signature};
}

// Empty if the piece has no closed form, or on a doubt.
std::optional<Phase> follow_piece(Inquiry& inquiry, const ir::Loop& loop, const Piece& piece,
                                  const Point& point) {
  Simplifier& simplifier = inquiry.simplifier;
  const Phase single = single_step(simplifier, loop, piece, point);
  const auto fails_at_once = [&](const Expr& guard) {
    return simplifier.proves(less(value_at(loop, guard, single.end), 0));
  };
  if (piece.stops || std::any_of(piece.guards.begin(), piece.guards.end(), fails_at_once)) return single;

  const Expr step = ir::fresh_variable(Type::nat);
  const std::optional<Exprs> path = solve_recurrence(
      inquiry,
      {step, loop.state, point.state, values_at(loop, piece.next, {point.index + step, loop.state})});
  if (!path) return {};
  Phase phase{point, {}, step, *path, false, false, piece.signature};
  const std::optional<Exit> exit = earliest_exit(inquiry, loop, piece, phase);
  if (!exit) return {};
  if (!exit->steps) return phase;
  phase.fact = fact_of(*exit, step);
  phase.end.index = simplifier.simplify(point.index + exit->steps);
  phase.end.state = state_along(simplifier, phase, phase.end.index);
  return phase;
}

}  // namespace

std::optional<Phase> phase_at(Inquiry& inquiry, const ir::Loop& loop, const Point& point) {
  Simplifier& simplifier = inquiry.simplifier;
  if (is_settled(simplifier, loop, point))
    return Phase{point, {}, ir::fresh_variable(Type::nat), point.state};
  const std::optional<Piece> piece = piece_at(inquiry, loop, point, Staircases::keep);
  if (!piece) return {};
  std::optional<Phase> phase = follow_piece(inquiry, loop, *piece, point);
  if (!phase && piece->has_staircase)
    if (const std::optional<Piece> frozen = piece_at(inquiry, loop, point, Staircases::freeze))
      phase = follow_piece(inquiry, loop, *frozen, point);
  if (inquiry.doubt) return {};
  if (phase) return phase;
  Phase blind = single_step(simplifier, loop, *piece, point);
  blind.is_blind = true;
  return blind;
}

Exprs state_along(Simplifier& simplifier, const Phase& phase, const Expr& index) {
  const Expr steps = simplifier.simplify(index - phase.start.index);
  Exprs state;
  for (const Expr& path : phase.path) state.push_back(simplifier.simplify(replace(path, phase.step, steps)));
  return state;
}

}  // namespace primrec::optimize
