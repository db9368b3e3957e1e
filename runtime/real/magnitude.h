#pragma once

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <compare>
#include <cstdint>

namespace primrec::runtime::real {

// A non-negative number of low precision and huge range, for error bounds. Arithmetic rounds up, in any
// rounding mode of the processor, except where a name says `lower`.
class Magnitude {
 public:
  Magnitude() = default;
  // Exactly value * 2^exponent, for a value that is 0 or a positive normal number.
  constexpr explicit Magnitude(double value, std::int64_t exponent = 0) {
    if (value == 0) return;
    const auto bits = std::bit_cast<std::uint64_t>(value);
    exponent_ = exponent + static_cast<std::int64_t>(bits >> 52) - 1023;
    significand_ = std::bit_cast<double>((bits & ((std::uint64_t{1} << 52) - 1)) | std::uint64_t{1023} << 52);
  }

  static Magnitude power_of_two(std::int64_t exponent) { return Magnitude(1, exponent); }
  // Bounds on |number| * 2^exponent.
  static Magnitude upper(mpz_srcptr number, std::int64_t exponent) { return bound(number, exponent, up); }
  static Magnitude lower(mpz_srcptr number, std::int64_t exponent) { return bound(number, exponent, down); }

  bool is_zero() const { return significand_ == 0; }
  // For zero, both are far below any exponent in use.
  std::int64_t floor_log2() const { return exponent_; }
  std::int64_t ceil_log2() const { return exponent_ + (significand_ > 1 ? 1 : 0); }
  // Exact, but held within 2^-1000 and 2^1001 unless it is 0.
  double to_double() const {
    return std::ldexp(significand_, static_cast<int>(std::clamp<std::int64_t>(exponent_, -1000, 1000)));
  }

  Magnitude times_power_of_two(std::int64_t shift) const {
    return Magnitude(significand_, exponent_ + shift);
  }
  // Turns the result of one or two operations on exact operands or lower bounds into a lower bound.
  Magnitude lowered() const { return Magnitude(significand_ * down * down * down, exponent_); }

  Magnitude square_root() const {
    return Magnitude(std::sqrt((exponent_ & 1) != 0 ? 2 * significand_ : significand_) * up, exponent_ >> 1);
  }

  friend Magnitude operator+(Magnitude a, Magnitude b) {
    if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
    if (a.exponent_ < b.exponent_) std::swap(a, b);
    return Magnitude((a.significand_ + b.in_units_of(a)) * up, a.exponent_);
  }
  friend Magnitude operator*(Magnitude a, Magnitude b) {
    if (a.is_zero() || b.is_zero()) return {};
    return Magnitude(a.significand_ * b.significand_ * up, a.exponent_ + b.exponent_);
  }
  // The divisor is not 0.
  friend Magnitude operator/(Magnitude a, Magnitude b) {
    return Magnitude(a.significand_ / b.significand_ * up, a.exponent_ - b.exponent_);
  }
  // At most a - b, or 0 if that is not positive.
  friend Magnitude lower_difference(Magnitude a, Magnitude b) {
    if (a <= b) return {};
    return b.is_zero() ? a : Magnitude((a.significand_ - b.in_units_of(a)) * down, a.exponent_);
  }

  auto operator<=>(const Magnitude&) const = default;

 private:
  // Each outweighs a few roundings of a double.
  static constexpr double up = 1 + 0x1p-49;
  static constexpr double down = 1 - 0x1p-49;

  static Magnitude bound(mpz_srcptr number, std::int64_t exponent, double direction) {
    const auto top = static_cast<std::int64_t>(mpz_size(number)) - 1;
    const double leading = static_cast<double>(mpz_getlimbn(number, top)) +
                           static_cast<double>(mpz_getlimbn(number, top - 1)) * 0x1p-64;
    return Magnitude(leading * direction, exponent + 64 * top);
  }

  // At least this / 2^larger.exponent_.
  double in_units_of(Magnitude larger) const {
    const std::int64_t distance = larger.exponent_ - exponent_;
    if (distance > 64) return 0x1p-63;
    return significand_ * std::bit_cast<double>(static_cast<std::uint64_t>(1023 - distance) << 52);
  }

  std::int64_t exponent_ = -(std::int64_t{1} << 61);
  double significand_ = 0;  // 0, or in [1, 2)
};

}  // namespace primrec::runtime::real
