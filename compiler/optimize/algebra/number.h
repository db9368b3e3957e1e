#pragma once

#include <compare>
#include <cstdint>

#include "runtime/exact/value.h"

namespace primrec::runtime {
class Context;
}

namespace primrec::optimize {

// For arithmetic at compile time. Its callers keep their numbers small, so it has no limits of its own.
runtime::Context& scratch_context();

// A rational in lowest terms. Nearly all are small integers, which never leave the header.
class Number {
 public:
  Number() = default;
  Number(std::int64_t integer) : value_(integer) {}
  static Number of(runtime::Value exact);

  const runtime::Value& value() const { return value_; }
  bool is_zero() const { return value_.is_zero(); }
  bool is_integer() const { return value_.is_integer(); }
  // Whether it is an integer from `low` to `high`, so that `small` may be read.
  bool within(std::int64_t low, std::int64_t high) const {
    return value_.is_small() && low <= small() && small() <= high;
  }
  std::int64_t small() const { return value_.small(); }
  int sign() const { return value_.is_small() ? (small() > 0) - (small() < 0) : large_sign(); }
  Number numerator() const;
  Number denominator() const;
  std::uint64_t bits() const;

  friend Number operator+(const Number& a, const Number& b) {
    return both_small(a, b) ? Number(a.small() + b.small()) : large_sum(a, b);
  }
  friend Number operator*(const Number& a, const Number& b) {
    std::int64_t product = 0;
    if (both_small(a, b) && !__builtin_mul_overflow(a.small(), b.small(), &product)) return product;
    return large_product(a, b);
  }
  Number operator-() const { return *this * -1; }
  friend Number operator-(const Number& a, const Number& b) { return a + -b; }
  friend Number operator/(const Number& a, const Number& b);
  friend bool operator==(const Number& a, const Number& b) {
    return a.value_.is_small() || b.value_.is_small() ? a.value_.word() == b.value_.word()
                                                      : (a - b).is_zero();
  }
  friend std::strong_ordering operator<=>(const Number& a, const Number& b) {
    return both_small(a, b) ? a.small() <=> b.small() : (a - b).sign() <=> 0;
  }

  friend Number abs(const Number& a) { return a.sign() < 0 ? -a : a; }
  friend Number floor_quotient(const Number& a, const Number& b);
  // The largest number of which both are whole multiples.
  friend Number gcd(const Number& a, const Number& b);

 private:
  static bool both_small(const Number& a, const Number& b) {
    return a.value_.is_small() && b.value_.is_small();
  }
  static Number large_sum(const Number& a, const Number& b);
  static Number large_product(const Number& a, const Number& b);
  int large_sign() const;

  runtime::Value value_;
};

Number raised(const Number& base, std::int64_t exponent);

}  // namespace primrec::optimize
