#include "runtime/multiply/combinatorics.h"

#include <array>
#include <bit>
#include <cmath>
#include <numbers>
#include <vector>

#include "runtime/multiply/divisor.h"
#include "runtime/multiply/large.h"
#include "runtime/support/parallel.h"

namespace primrec::runtime::large {
namespace {

constexpr double most_bits_for_gmp = 100'000;

// Multiplies the number by the factor at an index.
using MultiplyBy = FunctionRef<void(Context&, Number&, std::size_t)>;

Number product_tree(Context& context, std::size_t first, std::size_t count, std::size_t factor_limbs,
                    MultiplyBy multiply_by) {
  Number product;
  if (count <= 1 || count * factor_limbs <= 24) {
    mpz_realloc2(product, (count * factor_limbs + 1) * GMP_NUMB_BITS);
    mpz_set_ui(product, 1);
    for (std::size_t i = 0; i < count; ++i) multiply_by(context, product, first + i);
    return product;
  }
  Number halves[2];
  const auto compute = [&](Context& own, std::size_t which) {
    const std::size_t half = count / 2;
    halves[which] =
        product_tree(own, first + which * half, which == 0 ? half : count - half, factor_limbs, multiply_by);
  };
  if (count * factor_limbs >= 2'000) {
    context.poll();
    parallel_for(context, 2, compute);
  } else {
    compute(context, 0);
    compute(context, 1);
  }
  multiply(context, product, halves[0], halves[1]);
  return product;
}

// A sieve of Eratosthenes, in segments that fit a cache.
template <class Visit>
void for_odd_primes(Context& context, std::uint64_t limit, Visit visit) {
  constexpr std::uint64_t segment = 1 << 15;  // odd numbers
  struct Siever {
    std::uint64_t prime;
    std::uint64_t next;  // The index i stands for 2i + 1.
  };
  std::vector<Siever> sievers;
  std::vector<char> composite;
  for (std::uint64_t start = 1, total = (limit + 1) / 2; start < total; start += segment) {
    context.poll();
    const std::uint64_t end = std::min(total, start + segment);
    composite.assign(end - start, 0);
    const auto strike = [&, marks = composite.data()](Siever& siever) {
      auto [prime, next] = siever;
      for (; next < end; next += prime) marks[next - start] = 1;
      siever.next = next;
    };
    for (Siever& siever : sievers) strike(siever);
    for (std::uint64_t index = start; index < end; ++index) {
      if (composite[index - start]) continue;
      const std::uint64_t prime = 2 * index + 1;
      if (prime <= limit / prime) strike(sievers.emplace_back(Siever{prime, prime * prime / 2}));
      visit(prime);
    }
  }
}

// The product of p^exponent(p) over the primes up to the limit. The primes whose exponents have a given bit
// are multiplied together, and the squarings are shared.
template <class Exponent>
void multiply_prime_powers(Context& context, mpz_ptr result, std::uint64_t limit, Exponent exponent) {
  std::array<std::vector<std::uint64_t>, 64> words_by_bit;
  for_odd_primes(context, limit, [&](std::uint64_t prime) {
    for (std::uint64_t bits = exponent(prime); bits != 0; bits &= bits - 1) {
      std::vector<std::uint64_t>& words = words_by_bit[std::countr_zero(bits)];
      std::uint64_t packed = 0;
      if (words.empty() || __builtin_mul_overflow(words.back(), prime, &packed)) {
        words.push_back(prime);
      } else {
        words.back() = packed;
      }
    }
  });
  Number odd;
  mpz_set_ui(odd, 1);
  for (std::size_t bit = words_by_bit.size(); bit-- > 0;) {
    const std::vector<std::uint64_t>& words = words_by_bit[bit];
    const Number group = product_tree(
        context, 0, words.size(), 1,
        [&](Context&, Number& product, std::size_t i) { mpz_mul_ui(product, product, words[i]); });
    multiply(context, odd, odd, odd);
    multiply(context, odd, odd, group);
  }
  mpz_mul_2exp(result, odd, exponent(2));
}

// Legendre's formula.
std::uint64_t exponent_in_factorial(std::uint64_t n, std::uint64_t prime) {
  std::uint64_t exponent = 0;
  while (n >= prime) exponent += n /= prime;
  return exponent;
}

// n (n - 1) ... (n - k + 1) / k!
void binomial_by_quotient(Context& context, mpz_ptr result, mpz_srcptr n, std::uint64_t k) {
  context.reserve_bits(static_cast<double>(mpz_sizeinbase(n, 2)) * static_cast<double>(k));
  const Number falling =
      product_tree(context, 0, k, mpz_size(n), [&](Context& own, Number& product, std::size_t i) {
        if (mpz_fits_ulong_p(n)) return mpz_mul_ui(product, product, mpz_get_ui(n) - i);
        Number factor;
        mpz_sub_ui(factor, n, i);
        multiply(own, product, product, factor);
      });
  Number denominator;
  factorial(context, denominator, k);
  divide_exactly(context, result, falling, denominator);
}

}  // namespace

void factorial(Context& context, mpz_ptr result, std::uint64_t n) {
  const auto count = static_cast<double>(n);
  const double bits = count * std::log2(count / std::numbers::e + 1);
  context.reserve_bits(bits);
  if (bits < most_bits_for_gmp) return mpz_fac_ui(result, n);
  multiply_prime_powers(context, result, n,
                        [&](std::uint64_t prime) { return exponent_in_factorial(n, prime); });
}

void binomial(Context& context, mpz_ptr result, mpz_srcptr n, std::uint64_t k) {
  if (mpz_cmp_ui(n, k) < 0) return mpz_set_ui(result, 0);
  if (!mpz_fits_ulong_p(n)) {
    Number rest;
    mpz_sub_ui(rest, n, k);
    if (mpz_cmp_ui(rest, k) < 0) k = mpz_get_ui(rest);
    if (static_cast<double>(k) * bits_of(n) < most_bits_for_gmp) return mpz_bin_ui(result, n, k);
    return binomial_by_quotient(context, result, n, k);
  }
  const std::uint64_t top = mpz_get_ui(n);
  k = std::min(k, top - k);
  if (k == 0) return mpz_set_ui(result, 1);
  const auto count = static_cast<double>(k);
  const double bits = std::min(static_cast<double>(top),
                               count * std::log2(std::numbers::e * static_cast<double>(top) / count));
  context.reserve_bits(bits);
  const bool worth_sieving = top / 256 < k;
  // GMP is quadratic unless k is a good part of n.
  const bool is_short = count * static_cast<double>(std::bit_width(top)) < 40'000;
  if (is_short || (top / 16 < k && bits < most_bits_for_gmp)) return mpz_bin_uiui(result, top, k);
  if (!worth_sieving) return binomial_by_quotient(context, result, n, k);
  multiply_prime_powers(context, result, top, [&](std::uint64_t prime) {
    return exponent_in_factorial(top, prime) - exponent_in_factorial(k, prime) -
           exponent_in_factorial(top - k, prime);
  });
}

}  // namespace primrec::runtime::large
