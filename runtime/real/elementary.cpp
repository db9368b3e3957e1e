#include "runtime/real/elementary.h"

#include <algorithm>

#include "runtime/real/burst.h"
#include "runtime/real/point.h"

namespace primrec::runtime::real {
namespace {

constexpr std::int64_t guard_bits = 64;
// An inverse function starts from an estimate with this fraction of the bits.
constexpr std::int64_t estimate_ratio = 12;

Ball times_two_to(Ball x, std::int64_t shift) {
  x.exponent += shift;
  x.radius = x.radius.times_power_of_two(shift);
  return x;
}

Ball estimate(const Arithmetic& arithmetic, Operation function, const BallView& x) {
  const Arithmetic coarse =
      arithmetic.with_precision(arithmetic.precision() / estimate_ratio + 2 * guard_bits);
  Ball value = value_at(coarse, function, x.shortened(coarse.precision()).midpoint());
  value.radius = {};
  return value;
}

// z + z^3/3 + z^5/5 + ..., which is atanh z, or with alternating signs atan z. For |z| <= 1/2 the tail is
// below the last power of z.
Ball odd_series(const Arithmetic& arithmetic, const BallView& z, bool alternating) {
  if (z.upper() > Magnitude(0.5)) throw NeedsPrecision();
  const Ball square = arithmetic.multiply(z, alternating ? z.negated() : z);
  Ball power(z);
  Ball sum(z);
  for (std::int64_t divisor = 3;; divisor += 2) {
    const Magnitude next = power.view().upper() * square.view().upper();
    if (next.ceil_log2() < -arithmetic.precision()) {
      sum.radius = sum.radius + next;
      return sum;
    }
    const Arithmetic enough =
        arithmetic.with_precision(arithmetic.precision() + next.ceil_log2() + guard_bits);
    power = enough.multiply(power, square);
    sum = arithmetic.add(sum, enough.divide(power, Ball(divisor)));
  }
}

// log x = y + 2 atanh((x - e^y) / (x + e^y)), for any y.
Ball refined_logarithm(const Arithmetic& arithmetic, const BallView& x) {
  const Ball y = estimate(arithmetic, Operation::log, x);
  const Ball guess = burst_exp(arithmetic, y);
  const Ball z = arithmetic.divide(arithmetic.subtract(x, guess), arithmetic.add(x, guess));
  return arithmetic.add(y, times_two_to(odd_series(arithmetic, z, false), 1));
}

// The Gauss-Legendre iteration. By Salamin's bound, n steps leave an error below 2^(n + 8 - 9 * 2^n).
Ball quarter_pi(const Arithmetic& arithmetic) {
  const Arithmetic wider = arithmetic.with_precision(arithmetic.precision() + guard_bits);
  Ball mean(1);
  Ball geometric = wider.square_root(Ball(1, -1));
  Ball deficit(1);
  for (std::int64_t steps = 0;; ++steps) {
    const std::int64_t error_log2 = steps + 8 - (std::int64_t{9} << steps);
    Ball next = times_two_to(wider.add(mean, geometric), -1);
    if (error_log2 < -arithmetic.precision()) {
      Ball result = wider.divide(wider.multiply(next, next), deficit);
      result.radius = result.radius + Magnitude::power_of_two(error_log2);
      return result;
    }
    const Ball change = wider.subtract(mean, next);
    deficit = wider.subtract(deficit, times_two_to(wider.multiply(change, change), steps + 2));
    geometric = wider.square_root(wider.multiply(mean, geometric));
    mean = std::move(next);
  }
}

// atan x = y + atan((x cos y - sin y) / (cos y + x sin y)), for any y near it.
Ball arctangent(const Arithmetic& arithmetic, const BallView& x) {
  // Reducing a large angle asks for this one.
  if (offset_from(arithmetic.context(), x, Ball(1)).view().is_zero()) return quarter_pi(arithmetic);
  const Ball y = estimate(arithmetic, Operation::atan, x);
  const auto [cosine, sine] = burst_rotation(arithmetic, y);
  const Ball z = arithmetic.divide(arithmetic.subtract(arithmetic.multiply(x, cosine), sine),
                                   arithmetic.add(cosine, arithmetic.multiply(x, sine)));
  return arithmetic.add(y, odd_series(arithmetic, z, true));
}

Ball hyperbolic(const Arithmetic& arithmetic, Operation function, const BallView& x) {
  const Ball rising = burst_exp(arithmetic, x);
  const Ball falling = arithmetic.divide(Ball(1), rising);
  Ball difference = arithmetic.subtract(rising, falling);
  Ball sum = arithmetic.add(rising, falling);
  if (function == Operation::tanh) return arithmetic.divide(difference, sum);
  return times_two_to(std::move(function == Operation::sinh ? difference : sum), -1);
}

// The functions with an end of their domain at 1 or -1. Both distances from there are exact.
Ball inverse_near_one(const Arithmetic& arithmetic, Operation function, const BallView& x) {
  const Ball below = offset_from(arithmetic.context(), Ball(1), x);
  const Ball above = offset_from(arithmetic.context(), x, Ball(-1));
  const auto root = [&](const Ball& square) {
    return square.view().is_zero() ? Ball() : arithmetic.square_root(square);
  };
  switch (function) {
    case Operation::asin: {
      const Ball cosine = root(arithmetic.multiply(below, above));
      return times_two_to(arctangent(arithmetic, arithmetic.divide(x, arithmetic.add(Ball(1), cosine))), 1);
    }
    case Operation::acos:
      if (above.view().is_zero()) return times_two_to(arctangent(arithmetic, Ball(1)), 2);
      return times_two_to(arctangent(arithmetic, root(arithmetic.divide(below, above))), 1);
    case Operation::acosh:
      return refined_logarithm(arithmetic,
                               arithmetic.add(x, root(arithmetic.multiply(below.view().negated(), above))));
    default: return times_two_to(refined_logarithm(arithmetic, arithmetic.divide(above, below)), -1);
  }
}

Ball inverse_sinh(const Arithmetic& arithmetic, const BallView& x) {
  const Ball hypotenuse = arithmetic.square_root(arithmetic.add(arithmetic.multiply(x, x), Ball(1)));
  Ball result = refined_logarithm(arithmetic, arithmetic.add(x.absolute(), hypotenuse));
  if (x.sign() < 0) result.negate();
  return result;
}

}  // namespace

bool suits_bursts(Operation function, const BallView& point, std::int64_t precision) {
  const std::int64_t size = point.size().ceil_log2();
  switch (function) {
    case Operation::log: return std::abs(size) < exponent_limit / 4;
    case Operation::atan:
    case Operation::asinh:
    case Operation::acosh: return -precision / 8 < size && size < exponent_limit / 4;
    default: return -precision / 8 < size && size < 56;
  }
}

Ball value_by_bursts(const Arithmetic& arithmetic, Operation function, const BallView& point) {
  // A small argument mostly has a small result, which should have as many bits as any other.
  const std::int64_t smallness =
      function == Operation::log ? 0 : std::max<std::int64_t>(-point.size().floor_log2(), 0);
  const Arithmetic wider = arithmetic.with_precision(arithmetic.precision() + smallness + guard_bits);
  switch (function) {
    case Operation::exp: return burst_exp(arithmetic, point);
    case Operation::log: return refined_logarithm(wider, point);
    case Operation::sin: return burst_rotation(wider, point).sine;
    case Operation::cos: return burst_rotation(wider, point).cosine;
    case Operation::tan: {
      const auto [cosine, sine] = burst_rotation(wider, point);
      if (cosine.view().lower().is_zero()) refuse_pole(cosine.radius);
      return wider.divide(sine, cosine);
    }
    case Operation::atan: return arctangent(wider, point);
    case Operation::sinh:
    case Operation::cosh:
    case Operation::tanh: return hyperbolic(wider, function, point);
    case Operation::asinh: return inverse_sinh(wider, point);
    default: return inverse_near_one(wider, function, point);
  }
}

}  // namespace primrec::runtime::real
