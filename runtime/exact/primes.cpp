#include "runtime/exact/primes.h"

#include <algorithm>
#include <array>
#include <bit>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"
#include "runtime/exact/library.h"

namespace primrec::runtime {
namespace {

// No composite below 3.3 * 10^24 is a strong probable prime to all of these (Sorenson and Webster, 2015).
constexpr std::array<std::uint64_t, 13> witnesses = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41};
constexpr std::uint64_t bits_settled_by_witnesses = 81;

bool is_strong_probable_prime(std::uint64_t number, std::uint64_t base) {
  const int twos = std::countr_zero(number - 1);
  std::uint64_t x = power_mod(base, (number - 1) >> twos, number);
  if (x == 1) return true;
  for (int round = 1; round < twos && x != number - 1; ++round) x = power_mod(x, 2, number);
  return x == number - 1;
}

bool is_strong_probable_prime(Context& context, const Value& number, std::uint64_t base) {
  const Value minus_one = subtract(context, number, 1);
  const auto twos = static_cast<std::int64_t>(mpz_scan1(IntegerView(minus_one), 0));
  const Value odd_part = quotient(context, minus_one, power(context, 2, twos));
  Value x = power_mod(context, Value::from_unsigned(base), odd_part, number);
  if (compare(context, x, 1) == 0) return true;
  for (std::int64_t round = 1; round < twos && compare(context, x, minus_one) != 0; ++round)
    x = remainder(context, multiply(context, x, x), number);
  return compare(context, x, minus_one) == 0;
}

}  // namespace

bool is_prime(std::uint64_t number) {
#pragma GCC unroll 13
  for (const std::uint64_t prime : witnesses)
    if (number % prime == 0) return number == prime;
  if (number < 43 * 43) return number > 1;
  const auto passes = [&](std::uint64_t base) { return is_strong_probable_prime(number, base); };
  // The least strong pseudoprime to these three bases (Jaeschke, 1993).
  if (number < 4'759'123'141) return passes(2) && passes(7) && passes(61);
  return std::ranges::all_of(witnesses, passes);
}

bool is_prime(Context& context, const Value& integer) {
  if (sign(integer) <= 0) return false;
  if (const auto word = to_unsigned(integer)) return is_prime(*word);
  const IntegerView number(integer);
  if (std::ranges::any_of(witnesses, [&](std::uint64_t prime) { return mpz_divisible_ui_p(number, prime); }))
    return false;
  const auto passes = [&](std::uint64_t base) { return is_strong_probable_prime(context, integer, base); };
  if (!std::ranges::all_of(witnesses, passes)) return false;
  return bit_count(integer) <= bits_settled_by_witnesses || mpz_probab_prime_p(number, 1) != 0;
}

void sieve(std::uint64_t first, std::span<std::uint8_t> marks) {
  constexpr std::uint8_t composite = 1, prime = 2;
  const std::uint64_t end = first + marks.size();
  for (std::uint64_t offset = 0; offset < marks.size(); ++offset)
    marks[offset] = (first + offset) % 2 == 1 ? prime : composite;
  for (std::uint64_t small = first; small < std::min<std::uint64_t>(end, 3); ++small)
    marks[small - first] = small == 2 ? prime : composite;
  for (std::uint64_t divisor = 3; divisor * divisor < end; divisor += 2) {
    if (!is_prime(divisor)) continue;
    const std::uint64_t cofactor = std::max(divisor, (first + divisor - 1) / divisor) | 1;
    for (std::uint64_t multiple = cofactor * divisor; multiple < end; multiple += 2 * divisor)
      marks[multiple - first] = composite;
  }
}

}  // namespace primrec::runtime
