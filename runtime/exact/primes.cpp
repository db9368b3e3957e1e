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

void sieve(std::span<std::uint64_t> words, std::size_t first_word) {
  const std::uint64_t first = first_word * 64, end = words.size() * 64;
  const auto first_multiple = [&](std::uint64_t prime) {
    return (prime / 2 + prime - first % prime) % prime;
  };
  std::ranges::fill(words.subspan(first_word), ~std::uint64_t{0});
  // The multiples of a prime in the first word make a pattern of that many words.
  std::uint64_t small_primes = 0;
  for (std::uint64_t prime = 3; prime < 128; prime += 2) {
    if (!is_prime(prime)) continue;
    small_primes |= std::uint64_t{1} << (prime / 2);
    std::array<std::uint64_t, 128> pattern = {};
    for (std::uint64_t bit = first_multiple(prime); bit < 64 * prime; bit += prime)
      pattern[bit / 64] |= std::uint64_t{1} << (bit % 64);
    for (std::size_t start = first_word; start < words.size(); start += prime)
      for (std::size_t offset = 0; offset < std::min(prime, words.size() - start); ++offset)
        words[start + offset] &= ~pattern[offset];
  }
  if (first_word == 0) words[0] = small_primes;
  for (std::uint64_t divisor = 129; divisor * divisor / 2 < end; divisor += 2) {
    if (!is_marked_prime(words.data(), divisor)) continue;
    for (std::uint64_t bit = std::max(divisor * divisor / 2, first + first_multiple(divisor)); bit < end;
         bit += divisor)
      words[bit / 64] &= ~(std::uint64_t{1} << (bit % 64));
  }
}

std::vector<std::uint32_t> odd_primes_up_to(std::uint32_t bound) {
  std::vector<std::uint64_t> words(bound / numbers_per_sieve_word + 1);
  sieve(words, 0);
  std::vector<std::uint32_t> primes;
  for (std::uint64_t odd = 3; odd <= bound; odd += 2)
    if (is_marked_prime(words.data(), odd)) primes.push_back(static_cast<std::uint32_t>(odd));
  return primes;
}

}  // namespace primrec::runtime
