#include "runtime/multiply/primes.h"

#include <bit>

namespace primrec::runtime::large {
namespace {

using Wide = unsigned __int128;

// Integer arithmetic, so that the tables do not depend on the host's rounding mode.
class PrimeField {
 public:
  explicit PrimeField(std::uint64_t prime)
      : prime_(prime), reciprocal_(static_cast<std::uint64_t>((Wide{1} << 112) / prime)) {}

  std::uint64_t product(std::uint64_t a, std::uint64_t b) const {
    const auto top = static_cast<std::uint64_t>((Wide{a} * b) >> 48);
    std::uint64_t rest = a * b - static_cast<std::uint64_t>((Wide{top} * reciprocal_) >> 64) * prime_;
    while (rest >= prime_) rest -= prime_;
    return rest;
  }

  std::uint64_t power(std::uint64_t base, std::uint64_t exponent) const {
    std::uint64_t result = 1;
    for (; exponent != 0; exponent /= 2, base = product(base, base))
      if (exponent % 2 != 0) result = product(result, base);
    return result;
  }

  std::uint64_t inverse(std::uint64_t a) const { return power(a % prime_, prime_ - 2); }

  // Of order 2^max_levels.
  std::uint64_t root_of_unity() const {
    std::uint64_t non_square = 2;
    while (power(non_square, prime_ / 2) == 1) ++non_square;
    return power(non_square, prime_ >> max_levels);
  }

  double balanced(std::uint64_t a) const {
    return static_cast<double>(static_cast<std::int64_t>(a > prime_ / 2 ? a - prime_ : a));
  }

 private:
  std::uint64_t prime_;
  std::uint64_t reciprocal_;
};

class RootTableBuilder {
 public:
  RootTableBuilder(const PrimeField& arithmetic, std::uint64_t root) : arithmetic_(arithmetic) {
    of_bit_.fill(1);  // No node has the highest bits.
    for (int bit = max_levels - 2; bit >= 0; --bit, root = arithmetic.product(root, root))
      of_bit_[bit] = root;
  }

  void build(RootTable& table) const {
    fill_factors(table.lowest, 0);
    for (std::size_t child = 0; child < 8; ++child)
      for (std::size_t entry = 0; entry < 8; ++entry)
        table.children[entry].at[child] = table.lowest[child].at[entry];
    const Roots roots = multiples(0);
    for (std::size_t node = 0; node < RootTable::digits; ++node)
      for (std::size_t entry = 1; entry < 8; ++entry) {
        const std::size_t width = std::bit_floor(entry);
        table.lowest[node].at[entry] = arithmetic_.balanced(roots[node * width + entry - width]);
      }
    for (int place = 0; place < RootTable::higher_places; ++place)
      fill_factors(table.higher[place], (place + 1) * RootTable::digit_bits);
  }

 private:
  using Roots = std::array<std::uint64_t, 4 * RootTable::digits>;

  // w(j << shift) for each j.
  Roots multiples(int shift) const {
    Roots roots{1};
    for (std::size_t j = 1; j < roots.size(); ++j)
      roots[j] = arithmetic_.product(roots[j & (j - 1)], of_bit_[shift + std::countr_zero(j)]);
    return roots;
  }

  void fill_factors(RootRow* rows, int shift) const {
    const Roots roots = multiples(shift);
    for (std::size_t digit = 0; digit < RootTable::digits; ++digit)
      for (std::size_t entry = 1; entry < 8; ++entry)
        rows[digit].at[entry] = arithmetic_.balanced(roots[digit * std::bit_floor(entry)]);
  }

  const PrimeField& arithmetic_;
  std::array<std::uint64_t, (RootTable::higher_places + 1) * RootTable::digit_bits + 2> of_bit_;  // w(2^bit)
};

constexpr double reciprocal_tail(std::int64_t prime) {
  const auto mantissa = static_cast<std::int64_t>(0x1p102 / static_cast<double>(prime));
  const auto error = static_cast<std::int64_t>((__int128{1} << 102) - __int128{mantissa} * prime);
  return static_cast<double>(error) * 0x1p-102 / static_cast<double>(prime);
}

void fill_tables(Field& field, int index) {
  const auto prime = static_cast<std::uint64_t>(primes[index]);
  const PrimeField arithmetic(prime);
  field.prime = static_cast<double>(primes[index]);
  field.two_to_50 = arithmetic.balanced(arithmetic.power(2, 50));
  std::uint64_t factor = 1;
  for (int earlier = index - 1; earlier >= 0; --earlier) {
    factor = arithmetic.product(factor, arithmetic.inverse(primes[earlier]));
    field.garner[earlier] = arithmetic.balanced(factor);
  }
  for (double& scale : field.scale) {
    scale = arithmetic.balanced(factor);
    factor = arithmetic.product(factor, prime / 2 + 1);
  }
  const std::uint64_t root = arithmetic.root_of_unity();
  RootTableBuilder(arithmetic, root).build(field.roots);
  RootTableBuilder(arithmetic, arithmetic.inverse(root)).build(field.inverse_roots);
}

template <int index>
struct LazyField : Field {
  LazyField() : Field() {
    constexpr double head = 1 / static_cast<double>(primes[index]);
    constexpr double tail = large::reciprocal_tail(primes[index]);
    reciprocal = head;
    reciprocal_tail = tail;
    fill_tables(*this, index);
  }

  static const Field& get() {
    static const LazyField instance;
    return instance;
  }
};

}  // namespace

const Field& field(int index) {
  static constexpr std::array getters = {LazyField<0>::get, LazyField<1>::get, LazyField<2>::get,
                                         LazyField<3>::get};
  return getters[index]();
}

}  // namespace primrec::runtime::large
