#include "compiler/optimize/loops/rounds.h"

#include "compiler/optimize/loops/crossing.h"
#include "compiler/optimize/simplify/cases.h"
#include "compiler/optimize/simplify/rules.h"

namespace primrec::optimize {
namespace {

constexpr int most_limits = 4;
constexpr std::int64_t fewest_useful_rounds = 3;

class Induction {
 public:
  Induction(Inquiry& inquiry, const ir::Loop& loop, const Guess& guess)
      : inquiry_(inquiry), simplifier_(inquiry.simplifier), loop_(loop), guess_(guess) {}

  std::optional<Rounds> prove() {
    std::optional<Exprs> within = run_round(0);
    if (!within) return {};
    Rounds rounds;
    if (limit_) rounds.horizon = start_of(limit_);
    if (!loop_.count) return rounds;
    const Expr round = round_of_count();
    if (!round) return {};
    const Exprs values{round, simplifier_.simplify(loop_.count - start_of(round).index)};
    for (const Expr& value : *within)
      rounds.state.push_back(simplifier_.simplify(replace(value, Exprs{guess_.round, offset_}, values)));
    return rounds;
  }

 private:
  Point start_of(const Expr& round) {
    const auto at = [&](const Expr& expr) {
      return simplifier_.simplify(replace(expr, guess_.round, round));
    };
    Point point{at(guess_.start.index), {}};
    for (const Expr& state : guess_.start.state) point.state.push_back(at(state));
    return point;
  }

  // The state `offset_` steps into the round, if the round ends where the next one should start.
  std::optional<Exprs> run_round(int limits) {
    const Point goal = start_of(plus(guess_.round, 1));
    std::vector<Phase> phases;
    Point point = start_of(guess_.round);
    do {
      Inquiry trial{simplifier_};
      const std::optional<Phase> phase = phase_at(trial, loop_, point);
      if (!phase) return limits < most_limits ? run_while_unchanged(trial.doubt, limits) : std::nullopt;
      if (phase->stops || !phase->end.index || phase->end.index.has(ir::has_loop)) return {};
      if (phases.size() > guess_.length + 1) return {};
      phases.push_back(*phase);
      point = phase->end;
    } while (!simplifier_.proves_equal(point.index, goal.index));
    for (std::size_t i = 0; i < point.state.size(); ++i)
      if (!simplifier_.proves_equal(point.state[i], goal.state[i])) return {};
    const Assumption inside(simplifier_, less(guess_.start.index + offset_, goal.index));
    return state_within(phases);
  }

  // A doubt that depends on the round keeps the answer that it has in round 0 for some number of rounds.
  std::optional<Exprs> run_while_unchanged(const Expr& doubt, int limits) {
    if (!ir::depends_on(doubt, guess_.round)) {
      inquiry_.doubt = doubt;
      return {};
    }
    const Expr margin = margin_of_first_answer(doubt);
    const std::optional<Crossing> crossing =
        margin ? find_crossing(inquiry_, margin, guess_.round, {}, loop_.origin) : std::nullopt;
    if (!crossing) return {};
    if (const Expr& rounds = crossing->steps) {
      if (rounds.has(ir::has_loop) || simplifier_.proves(less(rounds, fewest_useful_rounds))) return {};
      limit_ = limit_ ? minimum(limit_, rounds) : rounds;
    }
    const Assumption unchanged(simplifier_, less(margin, 0), false);
    return run_round(limits + 1);
  }

  Expr margin_of_first_answer(const Expr& doubt) {
    bool truth = true;
    const Expr comparison = without_negations(doubt, truth);
    if (!is_comparison(comparison)) return {};
    const Expr excess = comparison[1] - comparison[0];
    const Expr first = replace(excess, guess_.round, 0);
    if (inquiry_.confirms(less(0, first))) return minus(excess, 1);
    if (comparison.is(Op::less)) return inquiry_.doubt ? Expr() : minus(0, excess);
    return inquiry_.confirms(less(first, 0)) ? minus(-1, excess) : Expr();
  }

  Exprs state_within(std::span<const Phase> phases) {
    const Phase& phase = phases.front();
    const Expr index = guess_.start.index + offset_;
    const auto here = [&] { return phase.step ? state_along(simplifier_, phase, index) : phase.start.state; };
    if (phases.size() == 1) return here();
    const Expr early = less(index, phase.end.index);
    const Exprs then = assuming(simplifier_, early, true, here);
    const Exprs otherwise =
        assuming(simplifier_, early, false, [&] { return state_within(phases.subspan(1)); });
    return join(simplifier_, early, then, otherwise);
  }

  // The last round that starts no later than the count.
  Expr round_of_count() {
    const Assumption started(simplifier_, less(loop_.count, start_of(Operand(0)).index), false);
    const std::optional<Crossing> crossing =
        find_crossing(inquiry_, loop_.count - guess_.start.index, guess_.round, {}, loop_.origin);
    return crossing && crossing->steps ? simplifier_.simplify(minus(crossing->steps, 1)) : Expr();
  }

  Inquiry& inquiry_;
  Simplifier& simplifier_;
  const ir::Loop& loop_;
  const Guess& guess_;
  Expr offset_ = ir::fresh_variable(Type::nat);
  Expr limit_;  // the rounds before this one are proved; null: all are
};

}  // namespace

std::optional<Rounds> prove_rounds(Inquiry& inquiry, const ir::Loop& loop, const Guess& guess) {
  return Induction(inquiry, loop, guess).prove();
}

}  // namespace primrec::optimize
