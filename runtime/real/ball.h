#pragma once

#include <gmp.h>

#include <cstdint>
#include <utility>

#include "runtime/exact/integer.h"
#include "runtime/multiply/limbs.h"
#include "runtime/real/magnitude.h"
#include "runtime/support/context.h"

// Ball arithmetic. The contract of every operation: the result contains the exact result for all points of
// the operands, and its own rounding adds about 2^-precision of its size (for a sum, of the operands' size).
namespace primrec::runtime::real {

using Integer = large::Number;

// Sizes are kept between 2^-exponent_limit and 2^exponent_limit, so that no exponent overflows.
inline constexpr std::int64_t exponent_limit = std::int64_t{1} << 58;

// The numbers within `radius` of mantissa * 2^exponent. The limbs are borrowed.
struct BallView {
  BallView(mpz_srcptr number, std::int64_t scale = 0, Magnitude error = {})
      : mantissa{*number}, exponent(scale), radius(error) {}

  // Of the midpoint.
  int sign() const { return mpz_sgn(mantissa); }
  Magnitude size() const { return Magnitude::upper(mantissa, exponent); }
  std::int64_t length() const;

  // Bounds on the absolute value of all points.
  Magnitude upper() const { return size() + radius; }
  Magnitude lower() const { return lower_difference(Magnitude::lower(mantissa, exponent), radius); }

  bool is_zero() const { return sign() == 0 && radius.is_zero(); }
  bool is_positive() const { return sign() > 0 && !lower().is_zero(); }
  bool is_negative() const { return sign() < 0 && !lower().is_zero(); }
  // The radius is at most 2^-accuracy.
  std::int64_t accuracy() const { return -radius.ceil_log2(); }
  // The bits of the midpoint that are worth keeping, at most `precision`.
  std::int64_t useful_bits(std::int64_t precision) const;

  BallView midpoint() const { return {mantissa, exponent}; }
  BallView negated() const;
  BallView absolute() const { return sign() < 0 ? negated() : *this; }
  BallView times_power_of_two(std::int64_t shift) const {
    return {mantissa, exponent + shift, radius.times_power_of_two(shift)};
  }
  // Each drops whole limbs: those below 2^cutoff, or those past the first `bits` bits.
  BallView cut_at(std::int64_t cutoff) const;
  BallView shortened(std::int64_t bits) const { return cut_at(exponent + length() - bits); }

  mpz_t mantissa;
  std::int64_t exponent;
  Magnitude radius;
};

struct Ball {
  Ball() = default;
  explicit Ball(const BallView& view) : exponent(view.exponent), radius(view.radius) {
    mpz_set(mantissa, view.mantissa);
  }
  // Exactly integer * 2^scale.
  explicit Ball(std::int64_t integer, std::int64_t scale = 0) : exponent(scale) {
    mpz_set_si(mantissa, integer);
  }
  static Ball around_zero(Magnitude radius);

  BallView view() const { return {mantissa, exponent, radius}; }
  operator BallView() const { return view(); }
  void negate() { mpz_neg(mantissa, mantissa); }

  Integer mantissa;
  std::int64_t exponent = 0;
  Magnitude radius;
};

// Thrown by an operation whose operands are too wide. The evaluation starts again at a higher precision.
struct NeedsPrecision {
  // What to report if the lookahead runs out, or null if more precision is sure to help.
  const char* question = nullptr;
  Magnitude width = {};  // of the operand in question
  bool at_edge = false;  // the first operand reaches past the closed end of a domain
};

// Some number is beyond the range of exponents.
struct Overflow : Error {
  Overflow() : Error(Failure::memory, "a real number is too large to represent") {}
};

// The operations at one precision.
class Arithmetic {
 public:
  Arithmetic(Context& context, std::int64_t precision) : context_(context), precision_(precision) {}

  Context& context() const { return context_; }
  std::int64_t precision() const { return precision_; }
  Arithmetic with_precision(std::int64_t precision) const { return {context_, precision}; }

  // Of an integer or a fraction.
  Ball from_exact(const Value& exact) const;
  Ball rounded(const BallView& x) const { return Ball(x.shortened(x.useful_bits(precision_))); }

  Ball add(const BallView& a, const BallView& b) const;
  Ball subtract(const BallView& a, const BallView& b) const { return add(a, b.negated()); }
  Ball multiply(const BallView& a, const BallView& b) const;
  Ball divide(const BallView& a, const BallView& b) const;
  Ball maximum(const BallView& a, const BallView& b) const;
  Ball minimum(const BallView& a, const BallView& b) const;
  // The exponent is an integer.
  Ball power(const BallView& base, const Value& exponent) const;
  // Of a ball whose points are all positive.
  Ball square_root(const BallView& x) const;

  // Drops the bits that the precision or the radius makes useless, and keeps the exponents in range.
  Ball finished(Ball x) const;

 private:
  Context& context_;
  std::int64_t precision_;
};

// floor(midpoint * 2^shift).
Integer floor_scaled(Context& context, const BallView& x, std::int64_t shift);
// The integer nearest to midpoint * 2^shift; the larger one in a tie.
Integer round_scaled(Context& context, const BallView& x, std::int64_t shift);
// x - point, rounded only below the radius of x or where one of the two dwarfs the other. So the sign of the
// difference of exact numbers is always certain.
Ball offset_from(Context& context, const BallView& x, const BallView& point);

}  // namespace primrec::runtime::real
