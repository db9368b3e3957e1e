// Follows a loop from phase to phase, splitting cases as it goes, until the last phase or a pattern of
// rounds.

#include <algorithm>

#include "compiler/optimize/loops/rounds.h"
#include "compiler/optimize/loops/rungs.h"
#include "compiler/optimize/simplify/cases.h"

namespace primrec::optimize {
namespace {

constexpr std::size_t most_phases = 48;
constexpr int most_wrong_guesses = 12;
constexpr std::uint64_t largest_point = 200;

// The final state, for every count beyond the start of this phase of the history.
struct Outcome {
  Exprs state;
  std::size_t from;
};

// What the path to a point has used up.
struct Trail {
  int splits = 0;
  int blind_steps = 0;
  std::size_t first_sample = 0;  // no pattern may start earlier in the history
};

bool is_manageable(const Point& point) {
  const auto fits = [](const Expr& value) {
    return value.is(Op::constant) ? number_of(value)->bits() < 2048 : value.size() <= largest_point;
  };
  return fits(point.index) && std::all_of(point.state.begin(), point.state.end(), fits);
}

// How far the values in a body are from showing a pattern that could be proved. An irregular state may still
// be caught in a short cycle.
enum class Opacity : std::uint8_t { clear, monotone_at_best, irregular_state, irregular };

std::int64_t fuel_for(Opacity opacity) {
  switch (opacity) {
    case Opacity::clear: return INT32_MAX;
    case Opacity::monotone_at_best: return 6000;
    case Opacity::irregular_state: return 1000;
    default: return 200;
  }
}

// Whether it tests or reads the digits of a number that the loop keeps dividing.
bool reads_digits(const ir::Loop& loop, const Expr& rest) {
  const auto shifts_by_index = [&](const Expr& node) {
    return node.is(Op::quotient) && is_steep(node[1]) && ir::depends_on(node[1], loop.index);
  };
  const auto shifts_state = [&](const Expr& node) { return node.is(Op::quotient) && node[0] == rest[0]; };
  return find_node(rest.operands(), shifts_by_index) ||
         (rest[0].is(Op::variable) && rest[0] != loop.index && find_node(loop.next, shifts_state));
}

Opacity opacity_of(const ir::Loop& loop) {
  const Exprs variables = variables_of(loop);
  Opacity opacity = Opacity::clear;
  for (const Expr& node : ir::post_order(loop.next)) {
    if (!depends_on_any(node, variables)) continue;
    if (node.is(Op::remainder) && depends_on_any(node[1], loop.state)) return Opacity::irregular_state;
    if (node.is(Op::remainder) && (depends_on_any(node[1], variables) || reads_digits(loop, node)))
      return Opacity::irregular;
    if (node.is(Op::gcd) || node.is(Op::bit) || node.is(Op::popcount) || node.is(Op::isprime))
      return Opacity::irregular;
    if (node.is(Op::call) || node.is(Op::fold) || node.is(Op::ilog) || node.op() >= Op::factorial)
      opacity = Opacity::monotone_at_best;
  }
  return opacity;
}

class Timeline {
 public:
  Timeline(Simplifier& simplifier, const ir::Loop& loop, bool is_opaque)
      : simplifier_(simplifier), loop_(loop), is_opaque_(is_opaque) {}

  std::optional<Outcome> follow(const Point& point, Trail trail) {
    const std::size_t depth = history_.size();
    if (ends_by(point.index)) return Outcome{point.state, depth};
    if (depth >= most_phases || simplifier_.exhausted() || !is_manageable(point)) return {};
    Inquiry inquiry{simplifier_};
    const std::optional<Phase> phase = phase_at(inquiry, loop_, point);
    if (!phase) return split(inquiry.doubt, point, trail);
    if (phase->stops) return Outcome{phase->end.state, depth};
    std::optional<Assumption> known_end;
    if (phase->fact) known_end.emplace(simplifier_, phase->fact, true, Assumption::as_written);
    if (!phase->end.index || ends_by(phase->end.index)) return Outcome{final_state(*phase), depth};
    if (phase->is_blind && (trail.splits > 0 || is_opaque_) && ++trail.blind_steps > most_blind_steps())
      return {};
    if (phase->is_blind && has_exploded(phase->end)) return {};

    history_.push_back(*phase);
    std::optional<Outcome> outcome = by_rounds(inquiry, trail);
    if (!outcome && !inquiry.doubt) outcome = past(*phase, trail);
    history_.pop_back();
    return inquiry.doubt ? split(inquiry.doubt, point, trail) : outcome;
  }

 private:
  int most_nested_splits() const { return is_opaque_ ? 4 : 10; }
  int most_blind_steps() const { return is_opaque_ ? 2 : 10; }

  // A state that has outgrown every pattern of small steps.
  bool has_exploded(const Point& point) const {
    constexpr std::uint64_t most_new_bits = 40;
    const auto bits = [](const Point& where) { return number_of(where.state[0]).value_or(0).bits(); };
    return !history_.empty() && bits(point) > bits(history_.front().start) + most_new_bits;
  }

  bool ends_by(const Expr& index) { return loop_.count && simplifier_.refutes(less(index, loop_.count)); }

  Exprs final_state(const Phase& phase) {
    if (!loop_.count) return never();
    return phase.step ? state_along(simplifier_, phase, loop_.count) : phase.end.state;
  }

  Exprs never() const { return {ir::close_search({{loop_.index}, Operand(0), loop_.origin})}; }

  std::optional<Outcome> split(const Expr& doubt, const Point& point, Trail trail) {
    if (++trail.splits > most_nested_splits()) return {};
    const auto branch = [&](bool truth) {
      const Assumption assumption(simplifier_, doubt, truth);
      return follow({simplifier_.simplify(point.index), simplifier_.simplify(point.state)}, trail);
    };
    // The open-ended case first: it is the one that fails, if any does.
    const bool first_truth = !doubt.is(Op::equal);
    const std::optional<Outcome> first = branch(first_truth);
    const std::optional<Outcome> second = first ? branch(!first_truth) : std::nullopt;
    if (!second) return {};
    // The doubt is about this point. Only a cheap one may be evaluated for counts that never get here.
    const bool cheap = !doubt.has(ir::has_loop | ir::has_call) && !find_node({&doubt, 1}, &is_steep);
    const std::size_t from = cheap ? std::max(first->from, second->from) : history_.size();
    return Outcome{join(simplifier_, first_truth ? doubt : negation(doubt), first->state, second->state),
                   from};
  }

  std::optional<Outcome> past(const Phase& phase, Trail trail) {
    const std::size_t depth = history_.size() - 1;
    if (!loop_.count) return follow(phase.end, trail);
    const Expr goes_on = less(phase.end.index, loop_.count);
    std::optional<Outcome> rest;
    if (phase.end.index.has(ir::has_loop)) {
      // A bisection finds the true end of a phase only if that comes before the count.
      trail.first_sample = depth + 1;
      rest = assuming(simplifier_, goes_on, true, [&] { return follow(phase.end, trail); });
    } else {
      rest = follow(phase.end, trail);
    }
    if (!rest || rest->from <= depth) return rest;
    const Assumption reached(simplifier_, less(phase.start.index, loop_.count));
    const Exprs inside = assuming(simplifier_, goes_on, false, [&] { return final_state(phase); });
    return Outcome{join(simplifier_, goes_on, rest->state, inside), depth};
  }

  std::optional<Outcome> by_rounds(Inquiry& inquiry, Trail trail) {
    if (wrong_guesses_ >= most_wrong_guesses) return {};
    for (const Guess& guess :
         guess_rounds(simplifier_, loop_, std::span(history_).subspan(trail.first_sample))) {
      const std::optional<Rounds> rounds = prove_rounds(inquiry, loop_, guess);
      if (inquiry.doubt) return {};
      if (rounds) return beyond(*rounds, trail.first_sample + guess.first, trail);
      if (++wrong_guesses_ >= most_wrong_guesses) break;
    }
    return {};
  }

  std::optional<Outcome> beyond(const Rounds& rounds, std::size_t first, Trail trail) {
    const Point& horizon = rounds.horizon;
    if (!horizon.index) return Outcome{loop_.count ? rounds.state : never(), first};
    trail.first_sample = history_.size();
    const std::optional<Outcome> rest = follow(horizon, trail);
    if (!rest) {
      wrong_guesses_ = most_wrong_guesses;
      return {};
    }
    if (!loop_.count) return Outcome{rest->state, first};
    const Exprs later = join(simplifier_, less(horizon.index, loop_.count), rest->state, horizon.state);
    return Outcome{join(simplifier_, less(loop_.count, horizon.index), rounds.state, later), first};
  }

  Simplifier& simplifier_;
  const ir::Loop& loop_;
  bool is_opaque_;
  std::vector<Phase> history_;
  int wrong_guesses_ = 0;
};

}  // namespace

Solution follow_phases(Simplifier& simplifier, const ir::Loop& loop, const Point& point) {
  const Opacity opacity = opacity_of(loop);
  std::optional<Outcome> outcome = within_fuel(simplifier, fuel_for(opacity), [&] {
    return Timeline(simplifier, loop, opacity != Opacity::clear).follow(point, {});
  });
  if (!outcome) return {};
  return std::move(outcome->state);
}

Solution solve_by_phases(Inquiry& inquiry, const ir::Loop& loop) {
  constexpr std::uint64_t allowed_growth = 40;
  Solution solution =
      follow_phases(inquiry.simplifier, loop, {Operand(0), inquiry.simplifier.simplify(loop.start)});
  // A short loop is cheap as it is, and a tree of its cases would not be.
  if (solution && is_short(loop) && solution->front().size() > ir::close(loop).size() + allowed_growth)
    return {};
  return solution;
}

}  // namespace primrec::optimize
