#include "compiler/optimize/algebra/number.h"

#include <numeric>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"

namespace primrec::optimize {

runtime::Context& scratch_context() {
  thread_local runtime::Job job;
  thread_local runtime::Context context(job);
  return context;
}

Number Number::of(runtime::Value exact) {
  Number result;
  result.value_ = exact.is_integer() ? std::move(exact) : runtime::lowest_terms(scratch_context(), exact);
  return result;
}

Number Number::numerator() const { return is_integer() ? *this : of(runtime::numerator(value_)); }
Number Number::denominator() const { return is_integer() ? 1 : of(runtime::denominator(value_)); }

std::uint64_t Number::bits() const {
  return is_integer() ? runtime::bit_count(value_) : numerator().bits() + denominator().bits();
}

int Number::large_sign() const { return runtime::sign(value_); }

Number Number::large_sum(const Number& a, const Number& b) {
  return of(runtime::add(scratch_context(), a.value_, b.value_));
}

Number Number::large_product(const Number& a, const Number& b) {
  return of(runtime::multiply(scratch_context(), a.value_, b.value_));
}

Number operator/(const Number& a, const Number& b) {
  if (Number::both_small(a, b) && !b.is_zero() && a.small() % b.small() == 0) return a.small() / b.small();
  return Number::of(runtime::divide(scratch_context(), a.value_, b.value_));
}

Number floor_quotient(const Number& a, const Number& b) {
  if (Number::both_small(a, b) && b.small() > 0) return a.small() / b.small() - (a.small() % b.small() < 0);
  return Number::of(runtime::quotient(scratch_context(), a.value_, b.value_));
}

Number gcd(const Number& a, const Number& b) {
  if (Number::both_small(a, b)) return std::gcd(a.small(), b.small());
  if (a.is_integer() && b.is_integer())
    return Number::of(runtime::gcd(scratch_context(), a.value_, b.value_));
  const Number scale = a.denominator() * b.denominator();
  return gcd(a * scale, b * scale) / scale;
}

Number raised(const Number& base, std::int64_t exponent) {
  return Number::of(runtime::power(scratch_context(), base.value(), exponent));
}

}  // namespace primrec::optimize
