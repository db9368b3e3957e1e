#include "runtime/real/size.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "runtime/exact/arithmetic.h"

namespace primrec::runtime::real {
namespace {

// A bound past this is weakened, so that no `low` is +infinity and no `high` is -infinity.
constexpr Log farthest = 0x1p1000L;
constexpr Size zero = {0, -infinity, -farthest};

Size widened(int sign, Log low, Log high) {
  return {sign, low < -farthest ? -infinity : std::min(down(low), farthest),
          high > farthest ? infinity : std::max(up(high), -farthest)};
}

Log log_of(Magnitude x) {
  const double significand = x.times_power_of_two(-x.floor_log2()).to_double();
  return x.is_zero() ? -infinity : static_cast<Log>(x.floor_log2()) + std::log2(significand);
}

// Of the magnitude.
Size binary_logarithm(const Size& x) {
  if (x.low > 0) return widened(1, std::log2(x.low), std::log2(x.high));
  if (x.high < 0) return widened(-1, std::log2(-x.high), std::log2(-x.low));
  return widened(0, -infinity, std::log2(std::max(-x.low, x.high)));
}

Size power_of_two(const Size& x) {
  const Log least = std::exp2(x.low);
  const Log most = std::exp2(x.high);
  return widened(1, x.sign > 0 ? least : -most, x.sign < 0 ? -least : most);
}

}  // namespace

Log up(Log x) { return std::isinf(x) ? x : x + std::abs(x) * 0x1p-50L + 0x1p-46L; }
Log down(Log x) { return -up(-x); }

Size size_of(const BallView& x) {
  return widened(x.lower().is_zero() ? 0 : x.sign(), log_of(x.lower()), log_of(x.upper()));
}

Size size_of_exact(const Value& x) {
  if (x.is_zero()) return zero;
  // With no slack, so that a power of 1 or -1 stays 1 in magnitude.
  if (x.is_integer() && bit_count(x) == 1) return {sign(x), 0, 0};
  return size_of(BallView(IntegerView(numerator(x)))) / size_of(BallView(IntegerView(denominator(x))));
}

Size either(const Size& a, const Size& b) {
  return {a.sign == b.sign ? a.sign : 0, std::min(a.low, b.low), std::max(a.high, b.high)};
}

Size operator-(const Size& x) { return x.with_sign(-x.sign); }

Size operator+(const Size& a, const Size& b) {
  if (a.high < b.high) return b + a;
  const Log high = a.high == infinity ? infinity : a.high + std::log2(1 + std::exp2(b.high - a.high));
  if (a.sign != 0 && a.sign == b.sign) return widened(a.sign, std::max(a.low, b.low), high);
  if (a.low < b.high + 1 || a.low <= b.high) return widened(0, -infinity, high);
  return widened(a.sign, a.low + std::log2(1 - std::exp2(b.high - a.low)), high);
}

Size operator*(const Size& a, const Size& b) {
  return widened(a.sign * b.sign, a.low + b.low, a.high + b.high);
}

Size operator/(const Size& a, const Size& b) { return a * Size{b.sign, -b.high, -b.low}; }

Size absolute(const Size& x) { return x.with_sign(x.may_be_zero() ? 0 : 1); }

Size exponential(const Size& x) {
  const Log scale = std::log2(std::numbers::log2e_v<Log>);
  return power_of_two(x * Size{1, scale, scale});
}

Size power(const Size& base, const Size& exponent) {
  const Size result = power_of_two(binary_logarithm(base) * exponent);
  return {base.sign > 0 ? 1 : 0, base.may_be_zero() ? -infinity : result.low, result.high};
}

}  // namespace primrec::runtime::real
