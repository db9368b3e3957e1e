#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <functional>
#include <stdexcept>
#include <vector>

// The induction in the paper's theorem on sequences with a modulus, step by step. It shares no code with the
// product.
namespace primrec::test {

struct Expansion {
  mpz_class integer;
  std::vector<int> digits;

  bool operator==(const Expansion&) const = default;
};

using Rationals = std::function<mpq_class(long)>;
using Modulus = std::function<long(long)>;

inline mpq_class half_to_the(unsigned long n) { return mpq_class(1) >> n; }

inline Expansion by_induction(const Rationals& q, const Modulus& modulus, long count) {
  const auto a = [&](long n) {
    long index = 0;
    for (long e = 1; e <= n + 1; ++e) index = std::max(index, modulus(e));
    return q(index);
  };
  Expansion result;
  const mpq_class start = a(1) + half_to_the(1);
  mpz_fdiv_q(result.integer.get_mpz_t(), start.get_num_mpz_t(), start.get_den_mpz_t());
  mpq_class partial_sum = result.integer;
  for (long n = 1; n <= count; ++n) {
    const mpq_class gap = (a(n + 1) - partial_sum) / half_to_the(n + 1);
    if (gap < -3 || gap >= 3) throw std::logic_error("the modulus does not hold");
    const int digit = gap < -1 ? -1 : gap < 1 ? 0 : 1;
    result.digits.push_back(digit);
    partial_sum += digit * half_to_the(n);
  }
  return result;
}

}  // namespace primrec::test
