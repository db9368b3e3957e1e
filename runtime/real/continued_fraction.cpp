#include <algorithm>
#include <array>

#include "runtime/exact/arithmetic.h"
#include "runtime/multiply/large.h"
#include "runtime/real/output.h"
#include "runtime/real/refine.h"

namespace primrec::runtime {
namespace {

using namespace real;

// Below this size, Euclid's steps are taken one at a time.
constexpr std::int64_t short_bits = 1024;
// A typical number spends 3.42 bits on a partial quotient (Lochs).
constexpr double bits_per_quotient = 3.43;
// Below this many, a spare bit may double the terms of a slow series.
constexpr int few_bits = 64;

// A fraction, or a column of a matrix. A denominator of 0 stands for infinity.
struct Pair {
  Integer top;
  Integer bottom;

  // Takes away a partial quotient and inverts.
  void step(Context& context, mpz_srcptr quotient) {
    Integer product;
    large::multiply(context, product, quotient, bottom);
    mpz_sub(top, top, product);
    std::swap(top, bottom);
  }
};

// The two ends of an interval, in either order; or the steps taken so far, as a matrix.
using Pairs = std::array<Pair, 2>;

Pairs identity() {
  Pairs matrix;
  mpz_set_ui(matrix[0].top, 1);
  mpz_set_ui(matrix[1].bottom, 1);
  return matrix;
}

void transform(Context& context, const Pairs& matrix, Pairs& pairs) {
  const auto combine = [&](const Integer& of_top, const Integer& of_bottom, const Pair& pair) {
    Integer sum;
    Integer term;
    large::multiply(context, sum, of_top, pair.top);
    large::multiply(context, term, of_bottom, pair.bottom);
    mpz_add(sum, sum, term);
    return sum;
  };
  for (Pair& pair : pairs) {
    pair = {combine(matrix[0].top, matrix[1].top, pair), combine(matrix[0].bottom, matrix[1].bottom, pair)};
  }
}

// Finds the partial quotients that all numbers of an interval share. Those of a wider interval with shorter
// ends are among them, which gives a half-gcd: the recursion halves the size at each level.
class Expansion {
 public:
  Expansion(Context& context, std::uint64_t count, FunctionRef<void(const Value&)> emit)
      : context_(context), count_(count), emit_(emit) {}

  std::uint64_t emitted() const { return emitted_; }

  // Starts from the integer part again, and emits what is new. Returns whether there is no more to emit.
  bool expand(Pairs interval) {
    found_ = 0;
    if (step(interval, nullptr)) advance(interval, nullptr);
    return emitted_ == count_ || (mpz_sgn(interval[0].bottom) == 0 && mpz_sgn(interval[1].bottom) == 0);
  }

 private:
  static std::int64_t size(const Pairs& interval) {
    return std::min(BallView(interval[0].bottom).length(), BallView(interval[1].bottom).length());
  }

  // For positive ends. Each step swaps them, so the first is the lower after an even number.
  Pairs coarsened(const Pairs& interval, std::int64_t dropped) const {
    Pairs coarse;
    for (std::size_t end = 0; end < 2; ++end) {
      coarse[end] = {floor_scaled(context_, BallView(interval[end].top), -dropped),
                     floor_scaled(context_, BallView(interval[end].bottom), -dropped)};
      Integer& raised = end == found_ % 2 ? coarse[end].bottom : coarse[end].top;
      mpz_add_ui(raised, raised, 1);
    }
    return coarse;
  }

  void advance(Pairs& interval, Pairs* steps) {
    const std::int64_t initial = size(interval);
    do {
      context_.poll();
      const std::int64_t current = size(interval);
      if (initial <= short_bits || current <= short_bits / 2 || found_ == count_) continue;
      const std::int64_t kept = std::min(initial, current) / 2;
      Pairs coarse = coarsened(interval, current - kept);
      Pairs matrix = identity();
      advance(coarse, &matrix);
      transform(context_, matrix, interval);
      if (steps) transform(context_, matrix, *steps);
    } while (step(interval, steps));
  }

  bool step(Pairs& interval, Pairs* steps) {
    if (found_ == count_ || size(interval) == 0) return false;
    std::array<Integer, 2> quotients;
    for (std::size_t end = 0; end < 2; ++end) {
      large::divide(context_, quotients[end], nullptr, interval[end].top, interval[end].bottom);
    }
    if (mpz_cmp(quotients[0], quotients[1]) != 0) return false;
    for (std::size_t end = 0; end < 2; ++end) {
      interval[end].step(context_, quotients[0]);
      if (steps) (*steps)[end].step(context_, quotients[0]);
    }
    if (++found_ > emitted_) {
      emitted_ = found_;
      emit_(take_integer(context_, quotients[0]));
    }
    return true;
  }

  Context& context_;
  std::uint64_t count_;
  FunctionRef<void(const Value&)> emit_;
  std::uint64_t found_ = 0;
  std::uint64_t emitted_ = 0;
};

Pairs interval_of_exact(const Value& x) {
  Pairs interval;
  for (Pair& end : interval) {
    mpz_set(end.top, IntegerView(numerator(x)));
    mpz_set(end.bottom, IntegerView(denominator(x)));
  }
  return interval;
}

// The ball's radius is at most 2^-bits.
Pairs interval_of_ball(Context& context, const BallView& ball, std::int64_t bits) {
  const bool exact = ball.radius.is_zero() && ball.exponent >= -bits;
  Pairs interval;
  for (Pair& end : interval) {
    end.top = floor_scaled(context, ball, bits);
    mpz_setbit(end.bottom, static_cast<mp_bitcnt_t>(bits));
  }
  if (exact) return interval;
  mpz_sub_ui(interval[0].top, interval[0].top, 1);
  mpz_add_ui(interval[1].top, interval[1].top, 2);
  return interval;
}

}  // namespace

void continued_fraction(Context& context, const Value& x, std::uint64_t count,
                        FunctionRef<void(const Value&)> emit) {
  Expansion expansion(context, count, emit);
  const Node* node = node_of(x);
  if (!node) {
    expansion.expand(interval_of_exact(x));
    return;
  }
  const double expected = bits_per_quotient * static_cast<double>(count);
  std::int64_t bits = as_precision(expected < few_bits ? expected : expected + 4 * std::sqrt(expected));
  std::int64_t last_progress = bits;
  for (;;) {
    const std::uint64_t before = expansion.emitted();
    const Purpose purpose = bits == last_progress ? Purpose::result : Purpose::lookahead;
    if (expansion.expand(interval_of_ball(context, enclose(context, *node, bits, purpose)->ball, bits)))
      return;
    if (expansion.emitted() > before) last_progress = bits;
    const std::int64_t looked = bits - last_progress;
    if (looked >= lookahead_of(context)) {
      give_up(context, "partial quotient " + std::to_string(expansion.emitted() + 1) +
                           " is not certain, and the number may be rational");
    }
    bits += bits < few_bits ? 2 : std::max(bits / 4, std::min(looked, lookahead_of(context) - looked));
  }
}

}  // namespace primrec::runtime
