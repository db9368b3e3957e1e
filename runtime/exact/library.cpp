#include "runtime/exact/library.h"

#include <cmath>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"
#include "runtime/exact/primes.h"
#include "runtime/multiply/combinatorics.h"
#include "runtime/multiply/large.h"
#include "runtime/multiply/modular_power.h"
#include "runtime/support/too_large.h"

namespace primrec::runtime {
namespace {

Value natural(const Value& integer) { return sign(integer) < 0 ? Value(0) : integer; }

double log2_of(const Value& positive) {
  long scale = 0;
  const double mantissa = mpz_get_d_2exp(&scale, IntegerView(positive));
  return static_cast<double>(scale) + std::log2(mantissa);
}

// For counts that a number's size grows with.
std::uint64_t to_count(const Value& natural) {
  if (!natural.is_small()) throw Error(Failure::memory, too_large_to_hold);
  return natural.small();
}

Value bit(const Value& number, const Value& position) {
  if (sign(number) <= 0) return 0;
  const auto index = to_unsigned(natural(position));
  return index ? mpz_tstbit(IntegerView(number), *index) : 0;
}

// For a degree from 2 to 61. The root is then below 2^31, so the estimate rounds to it or to the next
// integer.
std::int64_t word_root(std::int64_t radicand, std::int64_t degree) {
  const std::int64_t root =
      std::llround(std::pow(static_cast<double>(radicand), 1 / static_cast<double>(degree)));
  std::int64_t power = 1;
  for (std::int64_t factors = 0; factors < degree; ++factors)
    if (__builtin_mul_overflow(power, root, &power)) return root - 1;
  return power > radicand ? root - 1 : root;
}

// None if a step overflows.
std::optional<std::uint64_t> word_binomial(std::uint64_t top, std::uint64_t count) {
  std::uint64_t result = 1;
  for (std::uint64_t done = 0; done < count; result /= ++done)
    if (__builtin_mul_overflow(result, top - done, &result)) return std::nullopt;
  return result;
}

}  // namespace

std::uint64_t power_mod(std::uint64_t base, std::uint64_t exponent, std::uint64_t modulus) {
  const auto raise = [&]<class Wide>(Wide) {
    std::uint64_t result = 1 % modulus;
    for (base %= modulus; exponent != 0; exponent /= 2) {
      // A product by 1 costs less than a mispredicted branch.
      result = static_cast<std::uint64_t>(Wide{result} * (exponent % 2 == 1 ? base : 1) % modulus);
      if (exponent > 1) base = static_cast<std::uint64_t>(Wide{base} * base % modulus);
    }
    return result;
  };
  return modulus >> 32 == 0 ? raise(std::uint64_t{}) : raise(__uint128_t{});
}

Value power_mod(Context& context, const Value& base, const Value& exponent, const Value& modulus) {
  if (modulus.is_zero()) return power(context, base, natural(exponent));
  if (sign(modulus) < 0)
    return remainder(context, power_mod(context, base, exponent, negate(context, modulus)), modulus);
  const Value times = natural(exponent);
  const Value residue = remainder(context, base, modulus);
  if (modulus.is_small() && times.is_small())
    return Value::from_unsigned(power_mod(residue.small(), times.small(), modulus.small()));
  IntegerResult result(context);
  large::modular_power(context, result, IntegerView(residue), IntegerView(times), IntegerView(modulus));
  return result.finish();
}

Value integer_root(Context& context, const Value& radicand, const Value& degree) {
  if (sign(radicand) <= 0 || sign(degree) <= 0) return 0;
  if (!degree.is_small() || static_cast<std::uint64_t>(degree.small()) >= bit_count(radicand)) return 1;
  if (degree.small() == 1) return radicand;
  if (radicand.is_small()) return word_root(radicand.small(), degree.small());
  IntegerResult result(context);
  if (degree.small() == 2) {
    large::square_root(context, result, IntegerView(radicand));
  } else {
    context.reserve_bits(2 * static_cast<double>(bit_count(radicand)));
    mpz_root(result, IntegerView(radicand), degree.small());
  }
  return result.finish();
}

Value integer_log(Context& context, const Value& base, const Value& number) {
  if (compare(context, base, 2) < 0 || compare(context, number, base) < 0) return 0;
  if (number.is_small()) {
    std::int64_t exponent = 0;
    for (std::int64_t rest = number.small(); rest >= base.small(); rest /= base.small()) ++exponent;
    return exponent;
  }
  // Sizes stay below 2^37 bits, so the estimate is within 10^-4, and only a near-integer needs the power.
  const double estimate = log2_of(number) / log2_of(base);
  const std::int64_t nearest = std::llround(estimate);
  if (std::fabs(estimate - static_cast<double>(nearest)) > 1e-3) return static_cast<std::int64_t>(estimate);
  return nearest - (compare(context, power(context, base, nearest), number) > 0);
}

Value factorial(Context& context, const Value& n) {
  constexpr std::int64_t most_in_a_word = 20;
  if (n.is_small() && n.small() <= most_in_a_word) {
    std::int64_t product = 1;
    for (std::int64_t factor = 2; factor <= n.small(); ++factor) product *= factor;
    return product;
  }
  IntegerResult result(context);
  large::factorial(context, result, to_count(natural(n)));
  return result.finish();
}

Value binomial(Context& context, const Value& n, const Value& k) {
  const Value top = natural(n), chosen = natural(k), rest = subtract(context, top, chosen);
  if (sign(rest) < 0) return 0;
  const std::uint64_t count = to_count(compare(context, chosen, rest) < 0 ? chosen : rest);
  if (const auto word = top.is_small() ? word_binomial(top.small(), count) : std::nullopt)
    return Value::from_unsigned(*word);
  IntegerResult result(context);
  large::binomial(context, result, IntegerView(top), count);
  return result.finish();
}

#define EXACT_KERNEL(name, result, totality, ...)       \
  PRIMREC_DEFINE_KERNEL(exact_##name, result, totality, \
                        []([[maybe_unused]] Context& context, Arguments x) -> Value { return __VA_ARGS__; })

namespace kernels {
EXACT_KERNEL(add, rational, total, add(context, x[0], x[1]));
EXACT_KERNEL(subtract, rational, total, subtract(context, x[0], x[1]));
EXACT_KERNEL(multiply, rational, total, multiply(context, x[0], x[1]));
EXACT_KERNEL(divide, rational, may_fail, divide(context, x[0], x[1]));
EXACT_KERNEL(quotient, integer, total, quotient(context, x[0], x[1]));
EXACT_KERNEL(remainder, rational, total, remainder(context, x[0], x[1]));
EXACT_KERNEL(power, rational, may_fail, power(context, x[0], x[1]));
EXACT_KERNEL(monus, rational, total, compare(context, x[0], x[1]) > 0 ? subtract(context, x[0], x[1]) : 0);
EXACT_KERNEL(minimum, rational, total, compare(context, x[0], x[1]) < 0 ? x[0] : x[1]);
EXACT_KERNEL(maximum, rational, total, compare(context, x[0], x[1]) > 0 ? x[0] : x[1]);
EXACT_KERNEL(less, nat, total, compare(context, x[0], x[1]) < 0);
EXACT_KERNEL(equal, nat, total, compare(context, x[0], x[1]) == 0);
EXACT_KERNEL(absolute, rational, total, absolute(context, x[0]));
EXACT_KERNEL(sign, integer, total, sign(x[0]));
EXACT_KERNEL(floor, integer, total, floor(context, x[0]));
EXACT_KERNEL(numerator, integer, total, numerator(lowest_terms(context, x[0])));
EXACT_KERNEL(denominator, nat, total, denominator(lowest_terms(context, x[0])));
EXACT_KERNEL(gcd, nat, total, gcd(context, x[0], x[1]));
EXACT_KERNEL(isqrt, nat, total, integer_root(context, x[0], 2));
EXACT_KERNEL(iroot, nat, total, integer_root(context, x[0], x[1]));
EXACT_KERNEL(ilog, nat, total, integer_log(context, x[0], x[1]));
EXACT_KERNEL(bitlength, nat, total, Value::from_unsigned(bit_count(natural(x[0]))));
EXACT_KERNEL(bit, nat, total, bit(x[0], x[1]));
EXACT_KERNEL(popcount, nat, total, Value::from_unsigned(mpz_popcount(IntegerView(natural(x[0])))));
EXACT_KERNEL(factorial, nat, total, factorial(context, x[0]));
EXACT_KERNEL(binomial, nat, total, binomial(context, x[0], x[1]));
EXACT_KERNEL(isprime, nat, total, is_prime(context, x[0]));
EXACT_KERNEL(power_mod, integer, total, power_mod(context, x[0], x[1], x[2]));
}  // namespace kernels

}  // namespace primrec::runtime
