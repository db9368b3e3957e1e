#include "compiler/codegen/interval.h"

#include <algorithm>

namespace primrec::codegen {
namespace {

using ir::Op;

constexpr unsigned beyond_words = 255;

Interval natural_part(const Interval& a) {
  return {std::max<mpz_class>(a.low, 0), std::max<mpz_class>(a.high, 0)};
}
Interval symmetric(const mpz_class& magnitude) { return {-magnitude, magnitude}; }
mpz_class bit_length(const mpz_class& natural) { return mpz_sizeinbase(natural.get_mpz_t(), 2); }

int logarithm(const mpz_class& base, mpz_class number) {
  int exponent = 0;
  for (; number >= base; number /= base) ++exponent;
  return exponent;
}

Interval quotient_range(const Interval& a, const Interval& b) {
  if (b.is_signed()) return symmetric(a.magnitude());
  const mpz_class least_divisor = std::max<mpz_class>(b.low, 1);
  if (a.is_signed()) return {a.low / least_divisor - 1, std::max<mpz_class>(a.high / least_divisor, 0)};
  return {b.low > 0 ? mpz_class(a.low / b.high) : 0, a.high / least_divisor};
}

Interval remainder_range(const Interval& a, const Interval& b) {
  Interval range = natural_part({0, b.high - 1});
  if (!a.is_signed()) range.high = std::min(range.high, a.high);
  if (b.is_signed()) range.low = b.low + 1;
  return b.holds_zero() ? hull(range, a) : range;
}

Interval power_range(const Interval& base, const Interval& exponent) {
  mpz_class most = std::max<mpz_class>(base.magnitude(), 1);
  if (most > 1 && exponent.high * (bit_length(most) - 1) > beyond_words) {
    most = mpz_class(1) << beyond_words;
  } else if (most > 1) {
    mpz_pow_ui(most.get_mpz_t(), most.get_mpz_t(), natural_part(exponent).high.get_ui());
  }
  return base.is_signed() ? symmetric(most) : Interval{base.low > 0 && !exponent.is_signed() ? 1 : 0, most};
}

}  // namespace

Interval Interval::below_power(unsigned bits, ir::Type type) {
  const mpz_class power = mpz_class(1) << bits;
  return {type == ir::Type::nat ? mpz_class(0) : mpz_class(-power), power - 1};
}

mpz_class Interval::magnitude() const { return std::max<mpz_class>(abs(low), abs(high)); }

unsigned Interval::width() const {
  unsigned bits = 32;
  while (!within(is_signed() ? below_power(bits - 1, ir::Type::integer) : below_power(bits))) bits *= 2;
  return bits;
}

int Interval::log2_if_power() const {
  if (!is_single() || low <= 0 || mpz_popcount(low.get_mpz_t()) != 1) return -1;
  return static_cast<int>(mpz_scan1(low.get_mpz_t(), 0));
}

Interval hull(const Interval& a, const Interval& b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

Interval clamp(const Interval& range, const Interval& bounds) {
  return {std::clamp(range.low, bounds.low, bounds.high), std::clamp(range.high, bounds.low, bounds.high)};
}

Interval operator+(const Interval& a, const Interval& b) { return {a.low + b.low, a.high + b.high}; }
Interval operator-(const Interval& a, const Interval& b) { return {a.low - b.high, a.high - b.low}; }

Interval operator*(const Interval& a, const Interval& b) {
  const auto [low, high] =
      std::minmax<mpz_class>({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
  return {low, high};
}

Interval range_of(Op op, std::span<const Interval> x) {
  switch (op) {
    case Op::add: return x[0] + x[1];
    case Op::subtract: return x[0] - x[1];
    case Op::multiply: return x[0] * x[1];
    case Op::quotient: return quotient_range(x[0], x[1]);
    case Op::remainder: return remainder_range(x[0], x[1]);
    case Op::power: return power_range(x[0], x[1]);
    case Op::monus: return natural_part(x[0] - x[1]);
    case Op::minimum: return {std::min(x[0].low, x[1].low), std::min(x[0].high, x[1].high)};
    case Op::maximum: return {std::max(x[0].low, x[1].low), std::max(x[0].high, x[1].high)};
    case Op::less:
    case Op::equal:
    case Op::bit:
    case Op::isprime: return {0, 1};
    case Op::absolute: return {0, x[0].magnitude()};
    case Op::sign: return {sgn(x[0].low), sgn(x[0].high)};
    case Op::floor:
    case Op::numerator: return x[0];
    case Op::denominator: return {1, 1};
    case Op::gcd: return {0, hull(x[0], x[1]).magnitude()};
    case Op::isqrt: return {0, sqrt(natural_part(x[0]).high)};
    case Op::iroot: return {0, natural_part(x[0]).high};
    case Op::ilog: return {0, logarithm(std::max<mpz_class>(x[0].low, 2), x[1].high)};
    case Op::bitlength:
    case Op::popcount: return {0, bit_length(x[0].magnitude())};
    case Op::power_mod:
      if (x[2].low > 0) return {0, x[2].high - 1};
      return Interval::below_power(beyond_words,
                                   x[0].is_signed() || x[2].is_signed() ? ir::Type::integer : ir::Type::nat);
    default: return Interval::below_power(beyond_words);
  }
}

}  // namespace primrec::codegen
