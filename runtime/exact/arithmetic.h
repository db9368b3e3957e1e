#pragma once

#include <string>
#include <string_view>

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

// Arithmetic on integers and rationals.
namespace primrec::runtime {

// Not always in lowest terms, so it may be a whole number in disguise; but never 0.
struct Fraction final : Object {
  Fraction() : Object(Kind::fraction) {}

  Value numerator;
  Value denominator;               // above 1
  bool lowest = false;             // known to be in lowest terms
  std::uint64_t reduced_bits = 0;  // the size when last reduced; at twice that it is reduced again
};

// The parts as stored. Call `lowest_terms` first where a common factor matters.
const Value& numerator(const Value& exact);
const Value& denominator(const Value& exact);
Value lowest_terms(Context& context, const Value& exact);
// The quotient of two integers, the second positive, without looking for common factors of large parts.
Value unreduced_fraction(Context& context, Value numerator, Value denominator);

int sign(const Value& exact);
// Negative, zero or positive, as a - b is.
int compare(Context& context, const Value& a, const Value& b);

Value add(Context& context, const Value& a, const Value& b);
Value subtract(Context& context, const Value& a, const Value& b);
Value negate(Context& context, const Value& a);
Value absolute(Context& context, const Value& a);
Value multiply(Context& context, const Value& a, const Value& b);
// Throws on a zero divisor.
Value divide(Context& context, const Value& a, const Value& b);
// Both round down. For b = 0 they give 0 and a.
Value quotient(Context& context, const Value& a, const Value& b);
Value remainder(Context& context, const Value& a, const Value& b);
// The exponent is an integer. 0^0 is 1; a negative power of 0 throws.
Value power(Context& context, const Value& base, const Value& exponent);
Value floor(Context& context, const Value& a);
// Of two integers; never negative.
Value gcd(Context& context, const Value& a, const Value& b);

// An integer, or `p/q` in lowest terms.
std::string to_text(Context& context, const Value& exact, int base = 10);
// Reads what `to_text` writes in base 10, or throws.
Value from_text(Context& context, std::string_view text);

}  // namespace primrec::runtime
