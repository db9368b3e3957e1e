#include "runtime/real/functions.h"

#include <algorithm>
#include <stdexcept>

#include "runtime/exact/arithmetic.h"
#include "runtime/real/point.h"

// Each function is computed at the midpoint m. The comment above it bounds how far it can move within the
// radius r.
namespace primrec::runtime::real {
namespace {

constexpr Magnitude one(1);

// Reducing an angle of 2^n takes n bits of pi.
constexpr std::int64_t largest_angle_log2 = std::int64_t{1} << 26;
constexpr std::int64_t largest_unreduced_log2 = 56;
// exp overflows the exponents, or underflows them, past 2^this.
constexpr std::int64_t largest_exp_log2 = 57;
// Below this precision a root is taken directly, and above it Newton's method is faster.
constexpr std::int64_t newton_root_precision = 512;
// Past this degree, exp(log(x) / k) is faster than the root of an integer k times as long.
constexpr std::int64_t largest_whole_root = 16;

Ball widened(const Arithmetic& arithmetic, Ball x, Magnitude error) {
  x.radius = x.radius + error;
  return arithmetic.finished(std::move(x));
}

Ball at_midpoint(const Arithmetic& arithmetic, Operation function, const BallView& x, Magnitude slope) {
  return widened(arithmetic, value_at(arithmetic, function, x.midpoint()), x.radius * slope);
}

// For an argument whose distance `gap` from the place where a function is infinitely steep may be 0.
void check_edge(const Arithmetic& arithmetic, const BallView& gap, Edge edge) {
  if (gap.radius.is_zero()) return;
  if (edge == Edge::examine) throw NeedsPrecision{nullptr, gap.radius, true};
  // Roots of roots of 0 keep ever fewer of the bits that they are given.
  if (gap.accuracy() < arithmetic.precision() / largest_degree_at_zero) {
    throw NeedsPrecision{"the argument of a root may be zero, and is known too roughly", gap.radius};
  }
}

// An upper bound on e^-x.
Magnitude decay(Magnitude x) {
  const double halvings = std::min(x.to_double() * 1.44, static_cast<double>(exponent_limit));
  return Magnitude::power_of_two(-static_cast<std::int64_t>(halvings));
}

Ball distance_from_one(const Arithmetic& arithmetic, const BallView& x) {
  return offset_from(arithmetic.context(), x, Ball(1));
}

// For r <= 1, e^r - 1 <= r (1 + r). So exp moves by at most e^m r (1 + r), and sinh and cosh by at most
// cosh(m) r (1 + r), where cosh(m) <= |sinh(m)| + 1.
Ball exponential(const Arithmetic& arithmetic, Operation function, const BallView& x) {
  const bool out_of_range = x.lower().floor_log2() >= largest_exp_log2;
  if (function == Operation::exp && x.is_negative() && (out_of_range || x.radius > one)) {
    return Ball::around_zero(decay(x.lower()));
  }
  if (out_of_range) throw Overflow();
  if (x.radius > one) throw NeedsPrecision();
  Ball result = value_at(arithmetic, function, x.midpoint());
  const Magnitude size = result.view().upper() + (function == Operation::sinh ? one : Magnitude());
  return widened(arithmetic, std::move(result), size * x.radius * (one + x.radius));
}

// The slope 1/x is at most 1 / (m - r).
Ball logarithm(const Arithmetic& arithmetic, const BallView& x) {
  if (x.is_negative() || x.is_zero()) refuse_argument(Operation::log);
  if (!x.is_positive()) throw NeedsPrecision{"the argument of log may be zero or negative", x.radius};
  return at_midpoint(arithmetic, Operation::log, x, one / x.lower());
}

void check_angle(const BallView& x) {
  if (x.lower().floor_log2() > largest_angle_log2) {
    throw Error(Failure::memory, "the argument of sin, cos or tan is too large to reduce: it passes 2^2^26");
  }
}

// Takes whole turns off a large angle.
Ball reduced_angle(const Arithmetic& arithmetic, const BallView& x) {
  const std::int64_t size = x.size().ceil_log2();
  if (size < largest_unreduced_log2) return Ball(x);
  const Arithmetic wider = arithmetic.with_precision(arithmetic.precision() + size + 8);
  const Ball eighth = value_at(wider, Operation::atan, Ball(1));
  const BallView turn = eighth.view().times_power_of_two(3);
  const Ball turns = arithmetic.with_precision(size + 8).divide(x.midpoint(), turn);
  const Integer whole = round_scaled(arithmetic.context(), turns, 0);
  return wider.subtract(x, wider.multiply(turn, BallView(whole)));
}

// The slope is at most 1.
Ball sine_or_cosine(const Arithmetic& arithmetic, Operation function, const BallView& x) {
  check_angle(x);
  if (x.radius >= one) return Ball::around_zero(one);
  return at_midpoint(arithmetic, function, reduced_angle(arithmetic, x), one);
}

// tan(m + t) - tan(m) = (1 + T^2) tan(t) / (1 - T tan(t)), for T = tan(m). If r (1 + |T|) <= 1/4 then
// |tan(t)| <= 1.03 r, and the divisor is above 0.74.
Ball tangent(const Arithmetic& arithmetic, const BallView& angle) {
  check_angle(angle);
  if (angle.radius >= one) throw NeedsPrecision();
  const Ball reduced = reduced_angle(arithmetic, angle);
  const BallView x = reduced;
  Ball result = value_at(arithmetic, Operation::tan, x.midpoint());
  const Magnitude size = result.view().upper();
  if (x.radius * (one + size) > Magnitude(0.25)) refuse_pole(x.radius);
  return widened(arithmetic, std::move(result), Magnitude(1.4) * x.radius * (one + size * size));
}

// At a gap g from the end of the domain, the slope is at most 1 / sqrt(g), and for acosh also at most 1 / g.
// The function is then within 3 sqrt(g) of its value at the end.
Ball inverse_with_edge(const Arithmetic& arithmetic, Operation function, const BallView& x, Edge edge) {
  const bool inside_unit = function != Operation::acosh;
  const Ball distance = distance_from_one(arithmetic, inside_unit ? x.absolute() : x);
  const BallView gap = inside_unit ? distance.view().negated() : distance.view();
  if (gap.is_negative()) refuse_argument(function);
  if (gap.is_positive()) {
    const Magnitude steepest = one / std::max(gap.lower(), gap.lower().square_root().lowered());
    return at_midpoint(arithmetic, function, x, steepest);
  }
  check_edge(arithmetic, gap, edge);
  if (x.radius > Magnitude(0.5)) throw NeedsPrecision();
  return widened(arithmetic, value_at(arithmetic, function, Ball(x.sign())),
                 Magnitude(3) * gap.upper().square_root());
}

// The slope 1 / (1 - x^2) is at most 1 / (1 - |x|).
Ball inverse_tanh(const Arithmetic& arithmetic, const BallView& x) {
  const Ball distance = distance_from_one(arithmetic, x.absolute());
  if (distance.view().is_positive() || distance.view().is_zero()) refuse_argument(Operation::atanh);
  if (!distance.view().is_negative()) {
    throw NeedsPrecision{"the argument of atanh may be 1 or -1, or beyond", x.radius};
  }
  return at_midpoint(arithmetic, Operation::atanh, x, one / distance.view().lower());
}

// The slope is at most 4 e^(-2|x|), and 1 - |tanh(x)| at most half that.
Ball hyperbolic_tangent(const Arithmetic& arithmetic, const BallView& x) {
  const Magnitude flatness = Magnitude(4) * decay(x.lower().times_power_of_two(1));
  if (flatness.ceil_log2() < -arithmetic.precision()) return widened(arithmetic, Ball(x.sign()), flatness);
  if (x.radius >= one) return Ball::around_zero(one);
  return at_midpoint(arithmetic, Operation::tanh, x, std::min(one, flatness));
}

Ball square_root(const Arithmetic& arithmetic, const BallView& x, Edge edge) {
  if (x.is_negative()) refuse_argument(Operation::sqrt);
  if (x.is_positive()) return arithmetic.square_root(x);
  check_edge(arithmetic, x, edge);
  return Ball::around_zero(x.upper().square_root());
}

// The slope is at most root(m) / (k (m - r)).
Ball root_of_mantissa(const Arithmetic& arithmetic, const BallView& positive, std::int64_t degree) {
  const std::int64_t bits = positive.useful_bits(arithmetic.precision());
  const BallView x = positive.shortened(bits);
  if (!x.is_positive()) throw NeedsPrecision();
  Ball root;
  root.exponent = std::min(x.exponent, x.exponent + x.length() - degree * bits) / degree - 1;
  mpz_root(root.mantissa, floor_scaled(arithmetic.context(), x, -degree * root.exponent),
           static_cast<unsigned long>(degree));
  root.radius = Magnitude::power_of_two(root.exponent);
  const Magnitude slope = root.view().upper() / x.lower() / Magnitude(static_cast<double>(degree));
  return widened(arithmetic, std::move(root), x.radius * slope);
}

// For any y > 0 and e = x / y^k - 1, the root is y (1 + e)^(1/k). If |e| <= 1/2, that power is within e^2 of
// 1 + e/k. Each step doubles the precision of y.
Ball positive_root(const Arithmetic& arithmetic, const BallView& x, const Value& degree) {
  const IntegerView count(degree);
  const std::int64_t bits = x.useful_bits(arithmetic.precision());
  const std::int64_t guard = BallView(count).length() + 64;
  if (bits <= newton_root_precision + 4 * guard) {
    if (degree.is_small() && degree.small() <= largest_whole_root)
      return root_of_mantissa(arithmetic, x, degree.small());
    const Arithmetic wider = arithmetic.with_precision(bits + guard);
    const Ball logarithm_of_root = wider.divide(logarithm(wider, x), BallView(count));
    return exponential(arithmetic, Operation::exp, logarithm_of_root);
  }
  const Arithmetic half = arithmetic.with_precision(bits / 2 + guard);
  const Ball estimate = positive_root(half, half.rounded(x), degree);
  const BallView y = estimate.view().midpoint();
  const Ball y_to_k = arithmetic.power(y, degree);
  const Ball excess = arithmetic.divide(arithmetic.subtract(x, y_to_k), y_to_k);
  const Magnitude largest = excess.view().upper();
  if (largest > Magnitude(0.5)) throw NeedsPrecision();
  const Ball correction = widened(arithmetic, arithmetic.divide(excess, BallView(count)), largest * largest);
  return arithmetic.add(y, arithmetic.multiply(y, correction));
}

const char* domain_error(Operation function) {
  switch (function) {
    case Operation::sqrt: return "sqrt of a negative number";
    case Operation::root: return "an even root of a negative number";
    case Operation::power: return "a negative number to a real power (^)";
    case Operation::log: return "log of zero or a negative number";
    case Operation::asin: return "asin of a number outside its domain, -1 to 1";
    case Operation::acos: return "acos of a number outside its domain, -1 to 1";
    case Operation::acosh: return "acosh of a number outside its domain, 1 and up";
    case Operation::atanh: return "atanh of a number outside its domain, strictly between -1 and 1";
    default: throw std::logic_error("the function is defined everywhere");
  }
}

}  // namespace

void refuse_argument(Operation function) { throw Error(Failure::program, domain_error(function)); }

Ball apply_function(const Arithmetic& arithmetic, Operation function, const BallView& x, Edge edge) {
  switch (function) {
    case Operation::sqrt: return square_root(arithmetic, x, edge);
    case Operation::exp:
    case Operation::sinh:
    case Operation::cosh: return exponential(arithmetic, function, x);
    case Operation::log: return logarithm(arithmetic, x);
    case Operation::sin:
    case Operation::cos: return sine_or_cosine(arithmetic, function, x);
    case Operation::tan: return tangent(arithmetic, x);
    case Operation::asin:
    case Operation::acos:
    case Operation::acosh: return inverse_with_edge(arithmetic, function, x, edge);
    case Operation::atanh: return inverse_tanh(arithmetic, x);
    case Operation::tanh: return hyperbolic_tangent(arithmetic, x);
    // The slopes 1 / (1 + x^2) and 1 / sqrt(1 + x^2) are at most 1 / x^2 and 1 / |x|, and at most 1.
    case Operation::atan: {
      const Magnitude inverse = one / std::max(one, x.lower());
      return at_midpoint(arithmetic, function, x, inverse * inverse);
    }
    case Operation::asinh: return at_midpoint(arithmetic, function, x, one / std::max(one, x.lower()));
    default: throw std::logic_error("not a function of one real");
  }
}

Ball root(const Arithmetic& arithmetic, const BallView& x, const Value& degree, Edge edge) {
  const bool even = !is_odd(degree);
  if (even && x.is_negative()) refuse_argument(Operation::root);
  if (x.is_positive() || x.is_negative()) {
    Ball result = positive_root(arithmetic, x.absolute(), degree);
    if (x.sign() < 0) result.negate();
    return result;
  }
  if (x.is_zero()) return {};
  if (!degree.is_small() || degree.small() > largest_degree_at_zero) {
    throw NeedsPrecision{"the argument of a root of very high degree may be zero", x.radius};
  }
  check_edge(arithmetic, x, even ? edge : Edge::accept);
  // The quotient rounds towards zero, which is one short if it is positive.
  const std::int64_t log2_bound = x.upper().ceil_log2();
  return Ball::around_zero(Magnitude::power_of_two(log2_bound / degree.small() + (log2_bound > 0 ? 1 : 0)));
}

// For 0 <= x <= u < 1 and y >= l > 0, x^y is at most u^l.
Ball real_power(const Arithmetic& arithmetic, const BallView& base, const BallView& exponent, Edge edge) {
  if (base.is_negative()) refuse_argument(Operation::power);
  if (base.is_positive()) {
    return exponential(arithmetic, Operation::exp,
                       arithmetic.multiply(exponent, logarithm(arithmetic, base)));
  }
  if (exponent.is_zero()) return Ball(1);
  if (base.is_zero() && exponent.is_negative()) throw Error(Failure::program, "zero to a negative power");
  if (base.is_zero() && exponent.is_positive()) return {};
  if (!exponent.is_positive() || exponent.lower() * Magnitude(largest_degree_at_zero) < one) {
    throw NeedsPrecision{"the base of a power may be zero", base.radius};
  }
  check_edge(arithmetic, base, edge);
  const std::int64_t halvings = -base.upper().ceil_log2();
  if (halvings <= 0) throw NeedsPrecision();
  // 0.69 is below log(2).
  return Ball::around_zero(decay(exponent.lower() * Magnitude(static_cast<double>(halvings) * 0.69)));
}

Ball rational_power(const Arithmetic& arithmetic, const BallView& base, const Value& exponent, Edge edge) {
  const Ball power = arithmetic.from_exact(exponent);
  if (!is_odd(denominator(exponent))) return real_power(arithmetic, base, power, edge);
  Ball result = real_power(arithmetic, base.absolute(), power, Edge::accept);
  if (base.sign() < 0 && is_odd(numerator(exponent))) result.negate();
  return result;
}

}  // namespace primrec::runtime::real
