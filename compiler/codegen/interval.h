#pragma once

#include <gmpxx.h>

#include <span>

#include "compiler/ir/expr.h"

namespace primrec::codegen {

// The integers from `low` to `high`, both included.
struct Interval {
  mpz_class low;
  mpz_class high;

  static Interval of(const mpz_class& only) { return {only, only}; }
  // [0, 2^bits), or [-2^bits, 2^bits) if the type has negative values.
  static Interval below_power(unsigned bits, ir::Type type = ir::Type::nat);
  // What a small runtime::Value holds.
  static Interval small(ir::Type type = ir::Type::integer) { return below_power(62, type); }

  bool operator==(const Interval&) const = default;
  bool is_signed() const { return low < 0; }
  bool is_single() const { return low == high; }
  bool within(const Interval& other) const { return other.low <= low && high <= other.high; }
  bool holds_zero() const { return low <= 0 && high >= 0; }
  mpz_class magnitude() const;
  // Of the narrowest machine integer that holds it, which is signed only if it must be: 32, 64, 128, and so
  // on.
  unsigned width() const;
  // k if this is the one number 2^k, else -1.
  int log2_if_power() const;
};

Interval hull(const Interval& a, const Interval& b);
// If the two are disjoint, the end of `bounds` that is nearer.
Interval clamp(const Interval& range, const Interval& bounds);
Interval operator+(const Interval& a, const Interval& b);
Interval operator-(const Interval& a, const Interval& b);
Interval operator*(const Interval& a, const Interval& b);

// Holds the result of an arithmetic operation on integers in these ranges, wherever that result is an integer
// below 2^255. A larger one is never held in a word, so it needs only to show as too large.
Interval range_of(ir::Op op, std::span<const Interval> operands);

}  // namespace primrec::codegen
