#include "runtime/series/cancellation.h"

#include <algorithm>
#include <cstdlib>

#include "runtime/exact/integer.h"
#include "runtime/exact/primes.h"
#include "runtime/series/products.h"

namespace primrec::runtime::series {
namespace {

constexpr std::uint64_t max_prime = std::uint64_t{1} << 22;
// Higher powers are too rare to be worth counting. Counting too few is safe.
constexpr std::int64_t max_prime_power = 1 << 12;
constexpr std::uint32_t max_prime_in_scale = 1000;

std::uint64_t prime_bound(std::uint64_t length) { return std::min(2 * length, max_prime); }

bool is_word_line(const Factor& factor) {
  return factor.polynomial.degree() == 1 &&
         std::ranges::all_of(factor.polynomial.coefficients, &Value::is_small);
}

// The j in [0, modulus) where slope * j + offset is a multiple of the modulus, which is coprime to the slope.
std::int64_t first_multiple(std::int64_t slope, std::int64_t offset, std::int64_t modulus) {
  // Euclid's algorithm, which ends with the inverse of the slope.
  std::int64_t rest = modulus, next_rest = slope % modulus, inverse = 0, next_inverse = 1;
  while (next_rest != 0) {
    const std::int64_t times = rest / next_rest;
    rest = std::exchange(next_rest, rest - times * next_rest);
    inverse = std::exchange(next_inverse, inverse - times * next_inverse);
  }
  return (-(offset % modulus) * inverse % modulus + modulus) % modulus;
}

std::uint32_t valuation(Context& context, const Value& integer, std::uint32_t prime) {
  if (prime > max_prime_in_scale || !mpz_divisible_ui_p(IntegerView(integer), prime)) return 0;
  IntegerResult rest(context);
  const Value divisor = prime;
  return static_cast<std::uint32_t>(mpz_remove(rest, IntegerView(integer), IntegerView(divisor)));
}

Value product_of_powers(Context& context, const std::vector<std::uint32_t>& primes,
                        const std::vector<std::uint64_t>& exponents) {
  constexpr std::uint64_t max_repeats = 32;
  std::vector<Value> factors;
  std::uint64_t word = 1;
  for (std::size_t i = 0; i < exponents.size(); ++i) {
    if (exponents[i] > max_repeats) {
      factors.push_back(power(context, primes[i], Value::from_unsigned(exponents[i])));
      continue;
    }
    for (std::uint64_t repeat = 0; repeat < exponents[i]; ++repeat) {
      std::uint64_t next = 0;
      if (__builtin_mul_overflow(word, primes[i], &next) || next > small_max) {
        factors.push_back(Value::from_unsigned(word));
        next = primes[i];
      }
      word = next;
    }
  }
  factors.push_back(Value::from_unsigned(word));
  return product_over(context, 0, std::ssize(factors), [&](std::int64_t i) { return factors[i]; });
}

}  // namespace

Cancellation::Cancellation(Context& context, const Summand& summand, std::uint64_t longest) {
  const auto has_line = [](const RationalFunction& f) {
    return std::ranges::any_of(f.factors, is_word_line);
  };
  if (!has_line(summand.p) || !has_line(summand.q)) return;
  primes_ = odd_primes_up_to(static_cast<std::uint32_t>(prime_bound(longest)));
  in_p_ = progressions(context, summand.p);
  in_q_ = progressions(context, summand.q);
}

Cancellation::Progressions Cancellation::progressions(Context& context, const RationalFunction& f) const {
  context.reserve(2 * primes_.size() * f.factors.size() * sizeof(Progression));
  Progressions result;
  for (std::uint32_t position = 0; position < primes_.size(); ++position) {
    if (position % 1024 == 0) context.poll();
    const std::int64_t prime = primes_[position];
    if (const std::uint32_t weight = valuation(context, f.scale, primes_[position]))
      result.push_back({0.5, 1, position, weight});
    for (const Factor& factor : f.factors) {
      if (!is_word_line(factor)) continue;
      const std::int64_t offset = factor.polynomial.coefficients[0].small();
      const std::int64_t slope = factor.polynomial.coefficients[1].small();
      if (slope % prime == 0) continue;
      for (std::int64_t modulus = prime; modulus <= std::max(prime, max_prime_power); modulus *= prime) {
        const std::int64_t first = first_multiple(slope, offset, modulus);
        // The half keeps every quotient far from a whole number, so that rounding cannot move its floor.
        result.push_back({static_cast<double>(modulus - first) - 0.5, 1 / static_cast<double>(modulus),
                          position, static_cast<std::uint32_t>(factor.exponent)});
      }
    }
  }
  return result;
}

// Counts the primes that `exponents` does not reach yet. None of them has been removed from this range.
void Cancellation::extend(const Progressions& progressions, std::uint64_t from, std::uint64_t to,
                          std::size_t primes, std::vector<std::uint64_t>& exponents) {
  auto next = std::ranges::lower_bound(progressions, exponents.size(), {}, &Progression::prime);
  exponents.resize(primes);
  // Index 0 has the start in place of p and q.
  const auto low = static_cast<double>(std::max<std::uint64_t>(from, 1)), high = static_cast<double>(to);
  for (; next != progressions.end() && next->prime < primes; ++next) {
    const auto below = [&](double j) { return static_cast<std::int64_t>((j + next->shift) * next->inverse); };
    exponents[next->prime] += next->weight * static_cast<std::uint64_t>(below(high) - below(low));
  }
}

Value Cancellation::remove(Context& context, const Range& range, std::uint64_t middle, Exponents& left,
                           Exponents right) const {
  const std::size_t primes = std::ranges::upper_bound(primes_, prime_bound(range.size())) - primes_.begin();
  extend(in_p_, range.from, middle, primes, left.p);
  extend(in_q_, range.from, middle, primes, left.q);
  extend(in_p_, middle, range.to, primes, right.p);
  extend(in_q_, middle, range.to, primes, right.q);
  std::vector<std::uint64_t> common(primes);
  for (std::size_t i = 0; i < primes; ++i) {
    common[i] = std::min(left.p[i], right.q[i]);
    left.p[i] += right.p[i] - common[i];
    left.q[i] += right.q[i] - common[i];
  }
  return product_of_powers(context, primes_, common);
}

}  // namespace primrec::runtime::series
