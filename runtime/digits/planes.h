#pragma once

#include <gmp.h>

#include <cstdint>
#include <memory>

#include "runtime/exact/closure.h"
#include "runtime/support/context.h"

// Signed digits, packed as two planes of bits. `DigitBlock` describes the layout.
namespace primrec::runtime::digits {

static_assert(GMP_NUMB_BITS == 64, "a plane is read as the limbs of a number");

inline constexpr std::uint64_t word_bits = 64;

constexpr std::uint64_t words_for(std::uint64_t count) { return (count + word_bits - 1) / word_bits; }
// The low bits of the first word that hold no digit.
constexpr std::uint64_t padding_for(std::uint64_t count) { return words_for(count) * word_bits - count; }

// Room for up to `capacity` digits, and one more word above each plane.
class Planes {
 public:
  Planes(Context& context, std::uint64_t capacity);

  DigitBlock block(std::uint64_t first, std::uint64_t count, std::uint64_t requested = 0) const {
    return {first, count, words_.get(), words_.get() + plane_words_, requested};
  }

 private:
  std::uint64_t plane_words_;
  Charge charge_;
  std::unique_ptr<std::uint64_t[]> words_;
};

// Up to `count` digits of a block, after its first `skipped`. Both are multiples of the word size.
DigitBlock slice(const DigitBlock& block, std::uint64_t skipped, std::uint64_t count);

inline DigitBlock negated(const DigitBlock& block) {
  return {block.first, block.count, block.minus, block.plus, block.requested};
}

int digit(const DigitBlock& block, std::uint64_t position);
void set_digit(const DigitBlock& block, std::uint64_t position, int value);
void clear_padding(const DigitBlock& block);
// Turns each digit -1 into +1.
void drop_signs(const DigitBlock& block);

// Appends the block's words to `number`, as further binary places: it becomes number * 2^(64 * words) + plus
// - minus.
void append_digits(Context& context, mpz_ptr number, const DigitBlock& block);

// Booth recoding: digit n becomes b(n+1) - b(n), where b(n) is bit `point - n` of the magnitude of `number`.
// The partial sums are then |number| / 2^point rounded to nearest, with ties going up.
void recode(const DigitBlock& block, mpz_srcptr number, std::int64_t point);
// Digit n becomes b(n) itself.
void copy_bits(const DigitBlock& block, mpz_srcptr number, std::int64_t point);

// The 64 bits of the magnitude of `number` from bit `lowest` up. Bits below bit 0 are 0.
inline std::uint64_t bits_at(mpz_srcptr number, std::int64_t lowest) {
  const std::int64_t limb = lowest >> 6;
  const int shift = static_cast<int>(lowest & 63);
  const std::uint64_t low = mpz_getlimbn(number, limb);
  return shift == 0 ? low : low >> shift | mpz_getlimbn(number, limb + 1) << (64 - shift);
}

}  // namespace primrec::runtime::digits
