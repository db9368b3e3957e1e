#pragma once

#include <cstdint>
#include <span>

#include "runtime/exact/closure.h"

// The loops over planes that run on vector instructions.
namespace primrec::runtime::digits {

// A digit of a sum depends on the operands' digits at its own position and this many more.
inline constexpr std::uint64_t addition_delay = 3;

// The bytes that stand for the three digits.
struct Symbols {
  char zero;
  char plus;
  char minus;
};

inline constexpr Symbols as_numbers = {0, 1, static_cast<char>(-1)};

struct VectorLoops {
  const char* target;
  // Carry-free addition. The operands have as many digits as the sum but start `addition_delay` later; the
  // digits that they skip are the low bits of one more word above their planes.
  void (*add)(const DigitBlock& sum, const DigitBlock& a, const DigitBlock& b);
  // Writes one byte for each digit.
  void (*spell)(const DigitBlock& block, Symbols symbols, char* text);
};

// Those that this processor can run, the fastest first.
std::span<const VectorLoops> supported_loops();
inline const VectorLoops& fastest_loops() { return supported_loops().front(); }

}  // namespace primrec::runtime::digits
