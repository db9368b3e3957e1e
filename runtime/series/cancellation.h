#pragma once

#include "runtime/series/split.h"

namespace primrec::runtime::series {

// The exponents of the first few odd primes that are known to be left in a Split's p and q.
struct Exponents {
  std::vector<std::uint64_t> p;
  std::vector<std::uint64_t> q;
};

// Finds common factors without a gcd. A power of a prime divides a linear factor at the indices of one
// arithmetic progression, so its exponent in any range is a matter of counting. A range of length n looks
// only at the primes up to 2n, since larger ones seldom occur on both sides.
class Cancellation {
 public:
  // For ranges of up to `longest` indices.
  Cancellation(Context& context, const Summand& summand, std::uint64_t longest);

  bool possible() const { return !in_p_.empty() && !in_q_.empty(); }
  // Returns a common factor of the left p and the right q of a range cut at `middle`. `left` becomes the
  // exponents of the whole range without it.
  Value remove(Context& context, const Range& range, std::uint64_t middle, Exponents& left,
               Exponents right) const;

 private:
  // There are floor((j + shift) * inverse) indices below j in it.
  struct Progression {
    double shift;
    double inverse;
    std::uint32_t prime;  // its position
    std::uint32_t weight;
  };
  using Progressions = std::vector<Progression>;

  Progressions progressions(Context& context, const RationalFunction& f) const;
  static void extend(const Progressions& progressions, std::uint64_t from, std::uint64_t to,
                     std::size_t primes, std::vector<std::uint64_t>& exponents);

  std::vector<std::uint32_t> primes_;
  Progressions in_p_, in_q_;
};

}  // namespace primrec::runtime::series
