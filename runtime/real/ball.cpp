#include "runtime/real/ball.h"

#include <algorithm>

#include "runtime/exact/arithmetic.h"
#include "runtime/multiply/large.h"

namespace primrec::runtime::real {
namespace {

// A midpoint keeps this many bits below its radius, so rounding barely widens a ball.
constexpr std::int64_t bits_below_radius = 32;
constexpr std::int64_t most_unused_bits = 1024;

// The midpoint is below 2^top.
std::int64_t top(const BallView& x) { return x.sign() == 0 ? -4 * exponent_limit : x.exponent + x.length(); }

std::int64_t whole_limbs(std::int64_t bits) { return (bits + 63) / 64 * 64; }

// Within 2 units of its last place.
Magnitude two_units(std::int64_t exponent) { return Magnitude::power_of_two(exponent + 1); }

}  // namespace

std::int64_t BallView::length() const {
  const auto limbs = static_cast<std::int64_t>(mpz_size(mantissa));
  return limbs == 0 ? 0 : 64 * limbs - std::countl_zero(mpz_getlimbn(mantissa, limbs - 1));
}

std::int64_t BallView::useful_bits(std::int64_t precision) const {
  const std::int64_t certain = std::max<std::int64_t>(top(*this) - radius.floor_log2(), 0);
  return std::min(precision, certain + bits_below_radius);
}

BallView BallView::negated() const {
  BallView result = *this;
  result.mantissa->_mp_size = -mantissa->_mp_size;
  return result;
}

BallView BallView::cut_at(std::int64_t cutoff) const {
  const auto limbs = static_cast<std::int64_t>(mpz_size(mantissa));
  const std::int64_t dropped = std::min((cutoff - exponent) / 64, limbs);
  if (dropped <= 0) return *this;
  BallView result = *this;
  result.mantissa->_mp_d += dropped;
  result.mantissa->_mp_size = static_cast<int>(sign() * (limbs - dropped));
  result.exponent += 64 * dropped;
  if (mpn_zero_p(mantissa->_mp_d, dropped) == 0)
    result.radius = radius + Magnitude::power_of_two(result.exponent);
  return result;
}

Ball Ball::around_zero(Magnitude radius) {
  Ball result;
  result.radius = radius;
  return result;
}

Ball Arithmetic::finished(Ball x) const {
  const BallView view = x.view();
  if (x.radius.floor_log2() > exponent_limit || top(view) > exponent_limit) {
    if (view.lower().floor_log2() >= exponent_limit - 1) throw Overflow();
    throw NeedsPrecision();
  }
  const Magnitude tiny = Magnitude::power_of_two(-exponent_limit);
  if (!x.radius.is_zero()) x.radius = std::max(x.radius, tiny);
  if (view.sign() == 0) return Ball::around_zero(x.radius);
  if (top(view) < -exponent_limit) return Ball::around_zero(x.radius + tiny);

  const BallView kept = x.view().shortened(view.useful_bits(precision_));
  if (kept.exponent == x.exponent) return x;
  // A copy gives back the memory of the dropped limbs.
  if (kept.exponent - x.exponent > most_unused_bits) return Ball(kept);
  mpz_tdiv_q_2exp(x.mantissa, x.mantissa, static_cast<mp_bitcnt_t>(kept.exponent - x.exponent));
  x.exponent = kept.exponent;
  x.radius = kept.radius;
  return x;
}

Ball Arithmetic::from_exact(const Value& exact) const {
  const IntegerView top_part(numerator(exact));
  if (exact.is_integer()) return rounded(BallView(top_part));
  return divide(BallView(top_part), BallView(IntegerView(denominator(exact))));
}

Ball Arithmetic::add(const BallView& a, const BallView& b) const {
  const std::int64_t cutoff = std::max(std::max(top(a), top(b)) - precision_,
                                       std::max(a.radius, b.radius).floor_log2() - bits_below_radius);
  BallView coarse = a.cut_at(cutoff);
  BallView fine = b.cut_at(cutoff);
  if (fine.sign() == 0 || (coarse.sign() != 0 && coarse.exponent < fine.exponent)) std::swap(coarse, fine);

  Ball sum;
  sum.exponent = fine.exponent;
  sum.radius = coarse.radius + fine.radius;
  if (coarse.sign() == 0 || coarse.exponent == fine.exponent) {
    mpz_add(sum.mantissa, coarse.mantissa, fine.mantissa);
  } else {
    context_.reserve_bits(static_cast<double>(top(coarse) - fine.exponent));
    mpz_mul_2exp(sum.mantissa, coarse.mantissa, static_cast<mp_bitcnt_t>(coarse.exponent - fine.exponent));
    mpz_add(sum.mantissa, sum.mantissa, fine.mantissa);
  }
  return finished(std::move(sum));
}

// |xy - ab| <= |a| s + |b| r + r s, for x within r of a and y within s of b.
Ball Arithmetic::multiply(const BallView& a, const BallView& b) const {
  const std::int64_t bits = a.useful_bits(b.useful_bits(precision_));
  const BallView left = a.shortened(bits);
  const BallView right = b.shortened(bits);
  Ball product;
  large::multiply(context_, product.mantissa, left.mantissa, right.mantissa);
  product.exponent = left.exponent + right.exponent;
  product.radius = left.size() * right.radius + right.upper() * left.radius;
  return finished(std::move(product));
}

// |x/y - a/b| <= (r + |a/b| s) / (|b| - s), for x within r of a and y within s of b.
Ball Arithmetic::divide(const BallView& a, const BallView& b) const {
  if (b.is_zero()) throw Error(Failure::program, "division by zero");
  const std::int64_t bits = a.useful_bits(b.useful_bits(precision_));
  const BallView divisor = b.shortened(bits);
  const Magnitude least = divisor.lower();
  if (least.is_zero()) throw NeedsPrecision{"the divisor may be zero", b.radius};

  const std::int64_t shift = whole_limbs(std::max<std::int64_t>(bits + divisor.length() - a.length(), 0));
  const BallView dividend = a.shortened(bits + divisor.length());
  const Magnitude ratio = dividend.size() / Magnitude::lower(divisor.mantissa, divisor.exponent);
  Ball quotient;
  quotient.radius = (dividend.radius + ratio * divisor.radius) / least;
  quotient.exponent = dividend.exponent - divisor.exponent;
  if (dividend.sign() == 0 || mpz_scan1(divisor.mantissa, 0) + 1 == mpz_sizeinbase(divisor.mantissa, 2)) {
    mpz_mul_si(quotient.mantissa, dividend.mantissa, divisor.sign());
    quotient.exponent -= divisor.length() - 1;
    return finished(std::move(quotient));
  }
  context_.reserve_bits(static_cast<double>(dividend.length() + shift));
  Integer scaled;
  mpz_mul_2exp(scaled, dividend.mantissa, static_cast<mp_bitcnt_t>(shift));
  large::divide_approximately(context_, quotient.mantissa, scaled, divisor.mantissa);
  quotient.exponent -= shift;
  quotient.radius = quotient.radius + two_units(quotient.exponent);
  return finished(std::move(quotient));
}

// The maximum moves no further than the operand that moves most.
Ball Arithmetic::maximum(const BallView& a, const BallView& b) const {
  const Ball difference = offset_from(context_, a.midpoint(), b.midpoint());
  BallView larger = difference.view().sign() >= 0 ? a : b;
  if (difference.view().lower() < a.radius + b.radius) larger.radius = std::max(a.radius, b.radius);
  return rounded(larger);
}

Ball Arithmetic::minimum(const BallView& a, const BallView& b) const {
  Ball result = maximum(a.negated(), b.negated());
  result.negate();
  return result;
}

Ball Arithmetic::power(const BallView& base, const Value& exponent) const {
  if (exponent.is_zero()) return Ball(1);
  const IntegerView signed_count(exponent);
  const BallView count = BallView(signed_count).absolute();
  const Arithmetic wider = with_precision(precision_ + count.length());
  // Inverting first lets a tiny result underflow, where its reciprocal would be refused.
  const Ball factor = sign(exponent) < 0 ? wider.divide(Ball(1), base) : wider.rounded(base);
  Ball result(factor.view());
  for (std::int64_t bit = count.length() - 2; bit >= 0; --bit) {
    context_.poll();
    result = wider.multiply(result, result);
    if (mpz_tstbit(count.mantissa, static_cast<mp_bitcnt_t>(bit)) != 0)
      result = wider.multiply(result, factor);
  }
  return finished(std::move(result));
}

// |sqrt(x) - sqrt(a)| <= r / (2 sqrt(a - r)), for x within r of a.
Ball Arithmetic::square_root(const BallView& x) const {
  const std::int64_t bits = x.useful_bits(precision_);
  const BallView radicand = x.shortened(bits);
  const Magnitude least = radicand.lower();
  if (radicand.sign() <= 0 || least.is_zero()) throw NeedsPrecision();
  const std::int64_t shift =
      whole_limbs(std::max<std::int64_t>(2 * bits - radicand.length(), 0)) + (radicand.exponent & 1);
  Ball root;
  large::square_root_approximately(context_, root.mantissa, radicand.mantissa,
                                   static_cast<std::uint64_t>(shift));
  root.exponent = (radicand.exponent - shift) / 2;
  const Magnitude least_root = least.square_root().lowered();
  root.radius = (radicand.radius / least_root).times_power_of_two(-1) + two_units(root.exponent);
  return finished(std::move(root));
}

Integer floor_scaled(Context& context, const BallView& x, std::int64_t shift) {
  Integer result;
  if (x.sign() == 0) return result;
  const std::int64_t exponent = x.exponent + shift;
  context.reserve_bits(static_cast<double>(std::max<std::int64_t>(x.length() + exponent, 0)));
  if (exponent >= 0) {
    mpz_mul_2exp(result, x.mantissa, static_cast<mp_bitcnt_t>(exponent));
  } else {
    mpz_fdiv_q_2exp(result, x.mantissa, static_cast<mp_bitcnt_t>(-exponent));
  }
  return result;
}

Integer round_scaled(Context& context, const BallView& x, std::int64_t shift) {
  Integer result = floor_scaled(context, x, shift + 1);
  mpz_add_ui(result, result, 1);
  mpz_fdiv_q_2exp(result, result, 1);
  return result;
}

Ball offset_from(Context& context, const BallView& x, const BallView& point) {
  return Arithmetic(context, x.length() + point.length() + 128).subtract(x, point);
}

}  // namespace primrec::runtime::real
