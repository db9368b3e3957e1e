#include <algorithm>

#include "compiler/optimize/loops/rounds.h"

namespace primrec::optimize {
namespace {

constexpr std::size_t longest_round = 14;
constexpr std::size_t most_samples = 7;

std::vector<Polynomial> differences(const std::vector<Polynomial>& values) {
  std::vector<Polynomial> result;
  for (std::size_t i = 1; i < values.size(); ++i) result.push_back(values[i] - values[i - 1]);
  return result;
}

// Newton's interpolation, if there are `spare` samples more than it needs.
Expr fit_polynomial(Simplifier& simplifier, std::vector<Polynomial> values, std::size_t spare,
                    const Expr& round) {
  std::vector<Polynomial> leading;
  for (; !std::all_of(values.begin(), values.end(), std::mem_fn(&Polynomial::is_zero));
       values = differences(values)) {
    if (values.size() <= spare) return {};
    leading.push_back(values.front());
  }
  Polynomial fitted;
  for (std::size_t order = 0; order < leading.size(); ++order)
    fitted = fitted + leading[order] * falling_binomial(Polynomial::of_atom(round), order);
  return simplifier.express(fitted);
}

// a + b * t + c * ratio^t has second differences in that ratio. Without b the first ones have it too.
Expr fit_geometric(Simplifier& simplifier, const std::vector<Polynomial>& values, const Expr& round) {
  const std::vector<Polynomial> first = differences(values);
  const std::vector<Polynomial> second = differences(first);
  if (second.size() < 2 || second[0].is_zero() || second[1].is_zero()) return {};
  const Number ratio = second[1].terms().front().coefficient / second[0].terms().front().coefficient;
  if (!ratio.within(2, 1 << 20)) return {};
  for (std::size_t i = 1; i < second.size(); ++i)
    if (second[i] != second[i - 1].scaled(ratio)) return {};
  const Polynomial scale = second[0].scaled(Number(1) / ((ratio - 1) * (ratio - 1)));
  const Polynomial slope = first[0] - scale.scaled(ratio - 1);
  if (!slope.is_zero() && second.size() < 3) return {};
  return simplifier.express(values[0] + slope * Polynomial::of_atom(round) +
                            scale * (Polynomial::of_atom(natural_power(ratio, round)) - 1));
}

class Guesser {
 public:
  Guesser(Simplifier& simplifier, const ir::Loop& loop, std::span<const Phase> history)
      : simplifier_(simplifier), history_(history), ignores_index_(!reads_index(loop)) {}

  std::optional<Guess> with_length(std::size_t length) {
    const std::size_t last = history_.size() - 1;
    std::size_t first = last;
    while (first >= length && history_[first].signature == history_[first - length].signature) --first;
    const std::size_t available = std::min((last - first + length - 1) / length + 1, last / length + 1);
    for (std::size_t samples = 2; samples <= std::min(available, most_samples); ++samples)
      if (std::optional<Guess> guess = from_samples({last - (samples - 1) * length, length, round_, {}}))
        return guess;
    return {};
  }

 private:
  std::optional<Guess> from_samples(Guess guess) {
    for (std::size_t i = 0; i < history_.front().start.state.size(); ++i) {
      guess.start.state.push_back(fit(guess, 1, [&](const Point& point) { return point.state[i]; }));
      if (!guess.start.state.back()) return {};
    }
    // A state that comes back, in a loop that ignores its index, needs no confirming.
    const bool cycles = ignores_index_ && guess.start.state == history_.back().start.state;
    guess.start.index = fit(guess, cycles ? 0 : 1, [](const Point& point) { return point.index; });
    if (!guess.start.index) return {};
    return guess;
  }

  Expr fit(const Guess& guess, std::size_t spare, FunctionRef<Expr(const Point&)> read) {
    std::vector<Polynomial> values;
    for (std::size_t i = guess.first; i < history_.size(); i += guess.length)
      values.push_back(simplifier_.polynomial(read(history_[i].start)));
    const Expr fitted = fit_polynomial(simplifier_, values, spare, round_);
    return fitted ? fitted : fit_geometric(simplifier_, values, round_);
  }

  Simplifier& simplifier_;
  std::span<const Phase> history_;
  bool ignores_index_;
  Expr round_ = ir::fresh_variable(Type::nat);
};

}  // namespace

std::vector<Guess> guess_rounds(Simplifier& simplifier, const ir::Loop& loop,
                                std::span<const Phase> history) {
  std::vector<Guess> guesses;
  Guesser guesser(simplifier, loop, history);
  for (std::size_t length = 1; length < std::min(history.size(), longest_round + 1); ++length)
    if (std::optional<Guess> guess = guesser.with_length(length)) guesses.push_back(std::move(*guess));
  return guesses;
}

}  // namespace primrec::optimize
