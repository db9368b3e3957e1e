#pragma once

#include <limits>

#include "runtime/real/ball.h"

// Rough bounds on numbers that may be far too large or too small to compute.
namespace primrec::runtime::real {

// A logarithm to base 2. The wide exponent is for products that run to indices such as 10^400.
using Log = long double;

inline constexpr Log infinity = std::numeric_limits<Log>::infinity();

// Each moves by many times the rounding error of one operation.
Log up(Log x);
Log down(Log x);

// The numbers of one sign whose magnitudes are from 2^low to 2^high. By default, all numbers.
struct Size {
  int sign = 0;  // 0: not known
  Log low = -infinity;
  Log high = infinity;

  bool may_be_zero() const { return sign == 0 && low == -infinity; }
  Size with_sign(int other) const { return {other, low, high}; }
};

Size size_of(const BallView& x);
Size size_of_exact(const Value& x);

// Each holds the result for all numbers of its operands.
Size either(const Size& a, const Size& b);
Size operator-(const Size& x);
Size operator+(const Size& a, const Size& b);
inline Size operator-(const Size& a, const Size& b) { return a + -b; }
Size operator*(const Size& a, const Size& b);
// Where the divisor is not 0.
Size operator/(const Size& a, const Size& b);
Size absolute(const Size& x);
Size exponential(const Size& x);
// Where the power is defined. Its sign is known only if the base is positive.
Size power(const Size& base, const Size& exponent);

}  // namespace primrec::runtime::real
