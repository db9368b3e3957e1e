#pragma once

#include <cstdint>

#include "runtime/exact/kernel.h"

// The exact library beyond arithmetic. All of it is total: a negative operand where a natural is meant reads
// as 0.
namespace primrec::runtime {

// The modulus is not 0.
std::uint64_t power_mod(std::uint64_t base, std::uint64_t exponent, std::uint64_t modulus);
Value power_mod(Context& context, const Value& base, const Value& exponent, const Value& modulus);
Value integer_root(Context& context, const Value& radicand, const Value& degree);
Value integer_log(Context& context, const Value& base, const Value& number);
Value factorial(Context& context, const Value& n);
Value binomial(Context& context, const Value& n, const Value& k);

// One for each arithmetic operation of the IR.
namespace kernels {
PRIMREC_DECLARE_KERNEL(exact_add);
PRIMREC_DECLARE_KERNEL(exact_subtract);
PRIMREC_DECLARE_KERNEL(exact_multiply);
PRIMREC_DECLARE_KERNEL(exact_divide);
PRIMREC_DECLARE_KERNEL(exact_quotient);
PRIMREC_DECLARE_KERNEL(exact_remainder);
PRIMREC_DECLARE_KERNEL(exact_power);
PRIMREC_DECLARE_KERNEL(exact_monus);
PRIMREC_DECLARE_KERNEL(exact_minimum);
PRIMREC_DECLARE_KERNEL(exact_maximum);
PRIMREC_DECLARE_KERNEL(exact_less);
PRIMREC_DECLARE_KERNEL(exact_equal);
PRIMREC_DECLARE_KERNEL(exact_absolute);
PRIMREC_DECLARE_KERNEL(exact_sign);
PRIMREC_DECLARE_KERNEL(exact_floor);
PRIMREC_DECLARE_KERNEL(exact_numerator);
PRIMREC_DECLARE_KERNEL(exact_denominator);
PRIMREC_DECLARE_KERNEL(exact_gcd);
PRIMREC_DECLARE_KERNEL(exact_isqrt);
PRIMREC_DECLARE_KERNEL(exact_iroot);
PRIMREC_DECLARE_KERNEL(exact_ilog);
PRIMREC_DECLARE_KERNEL(exact_bitlength);
PRIMREC_DECLARE_KERNEL(exact_bit);
PRIMREC_DECLARE_KERNEL(exact_popcount);
PRIMREC_DECLARE_KERNEL(exact_factorial);
PRIMREC_DECLARE_KERNEL(exact_binomial);
PRIMREC_DECLARE_KERNEL(exact_isprime);
PRIMREC_DECLARE_KERNEL(exact_power_mod);
}  // namespace kernels

}  // namespace primrec::runtime
