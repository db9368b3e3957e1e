#include "runtime/series/dyadic.h"

#include <algorithm>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"
#include "runtime/multiply/large.h"

namespace primrec::runtime::series {

Value shifted(Context& context, const Value& integer, std::int64_t bits) {
  if (bits == 0 || integer.is_zero()) return integer;
  context.reserve_bits(static_cast<double>(std::max<std::int64_t>(length(integer) + bits, 0)));
  IntegerResult result(context);
  if (bits > 0) {
    mpz_mul_2exp(result, IntegerView(integer), bits);
  } else {
    mpz_fdiv_q_2exp(result, IntegerView(integer), -bits);
  }
  return result.finish();
}

Value fixed_point(Context& context, const Approximation& x, std::int64_t bits) {
  const std::int64_t quotient_bits = length(x.numerator) + x.exponent + bits - length(x.denominator) + 1;
  if (x.numerator.is_zero() || quotient_bits <= 0) return 0;
  // Cutting the divisor to 8 bits more than the quotient, or to its odd part, and the dividend alike, costs
  // less than 1.
  const auto twos = static_cast<std::int64_t>(mpz_scan1(IntegerView(x.denominator), 0));
  const std::int64_t cut = std::max(length(x.denominator) - quotient_bits - 8, twos);
  const Value dividend = shifted(context, x.numerator, x.exponent + bits - cut);
  const Value divisor = shifted(context, x.denominator, -cut);
  if (length(divisor) == 1) return dividend;
  IntegerResult result(context);
  large::divide_approximately(context, result, IntegerView(dividend), IntegerView(divisor));
  return result.finish();
}

Approximation add(Context& context, const Approximation& a, const Approximation& b, std::int64_t bits) {
  if (a.numerator.is_zero() || b.numerator.is_zero()) return a.numerator.is_zero() ? b : a;
  const std::int64_t exponent = std::min(a.exponent, b.exponent);
  const bool both_long = std::min(length(a.denominator), length(b.denominator)) > bits / 16 + 64;
  if (both_long || exponent < -2 * bits - 4096)
    return {add(context, fixed_point(context, a, bits + 3), fixed_point(context, b, bits + 3)), 1, -bits - 3};
  return {add(context, shifted(context, multiply(context, a.numerator, b.denominator), a.exponent - exponent),
              shifted(context, multiply(context, b.numerator, a.denominator), b.exponent - exponent)),
          multiply(context, a.denominator, b.denominator), exponent};
}

}  // namespace primrec::runtime::series
