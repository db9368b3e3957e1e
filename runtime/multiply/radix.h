#pragma once

#include <bit>
#include <cmath>
#include <vector>

#include "runtime/multiply/product.h"

namespace primrec::runtime::large {

// A base that is no power of two, as odd * 2^twos. Only the odd part needs multiplying by.
struct Radix {
  explicit Radix(int value)
      : base(value), twos(std::countr_zero(base)), odd(base >> twos), bits_per_digit(std::log2(value)) {}

  // base^digits <= 2^bits <= 8 base^digits
  std::uint64_t bits_for(std::uint64_t digits) const {
    return static_cast<std::uint64_t>(static_cast<double>(digits) * bits_per_digit + 1.5);
  }
  // With at least one to spare.
  std::size_t limbs_for(std::uint64_t digits) const { return bits_for(digits) / GMP_NUMB_BITS + 2; }

  unsigned base;
  unsigned twos;
  unsigned odd;
  double bits_per_digit;
};

// How a run of digits is halved, down to leaves. All nodes of a level split off the same number of digits, so
// that one power, transformed once, serves them all.
class RadixTree {
 public:
  struct Level {
    std::uint64_t digits;
    // base^digits = power * B^shift
    Number power;
    std::size_t shift;
    Factor factor;
  };
  // The length of a level's convolutions, and the size of the other operand.
  struct Usage {
    std::size_t other_size;
    std::size_t length;
  };

  RadixTree(Context& context, const Radix& radix, std::uint64_t digits, std::uint64_t most_in_leaf,
            FunctionRef<Usage(const Level&)> usage);

  // The level that splits so many digits, or null for a leaf.
  const Level* level_for(std::uint64_t digits) const;

  // Runs a node's two halves, in parallel if they are large enough.
  static void both(Context& context, const Level& level, FunctionRef<void(Context&)> first,
                   FunctionRef<void(Context&)> second);

 private:
  std::vector<Level> levels_;  // from the leaves up
};

}  // namespace primrec::runtime::large
