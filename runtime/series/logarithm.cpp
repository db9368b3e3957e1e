#include "runtime/series/logarithm.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"

namespace primrec::runtime::series {

Log log_of(const Value& exact) {
  if (exact.is_small()) return exact.is_zero() ? 0 : std::log2(std::abs(static_cast<double>(exact.small())));
  long top = 0, bottom = 0;
  const double mantissa = mpz_get_d_2exp(&top, IntegerView(numerator(exact))) /
                          mpz_get_d_2exp(&bottom, IntegerView(denominator(exact)));
  return static_cast<Log>(top - bottom) + std::log2(std::abs(mantissa));
}

Log as_number(const Value& integer) {
  if (integer.is_small()) return static_cast<Log>(integer.small());
  long exponent = 0;
  const double mantissa = mpz_get_d_2exp(&exponent, IntegerView(integer));
  return std::scalbln(static_cast<Log>(mantissa), exponent);
}

LogBounds bounds_of(const Value& exact) {
  const Log log = log_of(exact);
  return {down(log), up(log)};
}

// (n / e)^n <= n! <= e n (n / e)^n
LogBounds factorial_bounds(const Value& natural) {
  const LogBounds n = bounds_of(natural);
  const Log log_e = std::numbers::log2e_v<Log>;
  return (n + LogBounds{-log_e, -log_e}) * as_number(natural) + LogBounds{0, n.high + 2};
}

LogBounds operator+(const LogBounds& a, const LogBounds& b) {
  return {down(a.low + b.low), up(a.high + b.high)};
}

LogBounds operator*(const LogBounds& a, Log exponent) {
  const Log from_low = a.low * exponent, from_high = a.high * exponent;
  return {down(std::min(from_low, from_high)), up(std::max(from_low, from_high))};
}

}  // namespace primrec::runtime::series
