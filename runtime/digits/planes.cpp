#include "runtime/digits/planes.h"

#include <algorithm>

namespace primrec::runtime::digits {
namespace {

// Which bit of the planes holds a digit.
std::uint64_t bit_index(const DigitBlock& block, std::uint64_t position) {
  return words_for(block.count) * word_bits - 1 - (position - block.first);
}

// The bit of a number that lines up with bit 0 of the planes.
std::int64_t lowest_bit(const DigitBlock& block, std::int64_t point) {
  return point - static_cast<std::int64_t>(block.first + words_for(block.count) * word_bits - 1);
}

}  // namespace

Planes::Planes(Context& context, std::uint64_t capacity)
    : plane_words_(words_for(capacity) + 1),
      charge_(context, 2 * plane_words_ * sizeof(std::uint64_t)),
      words_(std::make_unique_for_overwrite<std::uint64_t[]>(2 * plane_words_)) {}

DigitBlock slice(const DigitBlock& block, std::uint64_t skipped, std::uint64_t count) {
  count = std::min(count, block.count - skipped);
  const std::uint64_t below = words_for(block.count) - words_for(skipped + count);
  return {block.first + skipped, count, block.plus + below, block.minus + below,
          std::max(block.requested, block.count)};
}

int digit(const DigitBlock& block, std::uint64_t position) {
  const std::uint64_t index = bit_index(block, position);
  const auto bit = [&](const std::uint64_t* plane) {
    return static_cast<int>(plane[index / word_bits] >> index % word_bits & 1);
  };
  return bit(block.plus) - bit(block.minus);
}

void set_digit(const DigitBlock& block, std::uint64_t position, int value) {
  const std::uint64_t index = bit_index(block, position);
  const std::uint64_t word = index / word_bits;
  const std::uint64_t mask = std::uint64_t{1} << index % word_bits;
  block.plus[word] = (block.plus[word] & ~mask) | (value > 0 ? mask : 0);
  block.minus[word] = (block.minus[word] & ~mask) | (value < 0 ? mask : 0);
}

void clear_padding(const DigitBlock& block) {
  if (block.count == 0) return;
  const std::uint64_t used = ~std::uint64_t{0} << padding_for(block.count);
  block.plus[0] &= used;
  block.minus[0] &= used;
}

void drop_signs(const DigitBlock& block) {
  const auto words = static_cast<mp_size_t>(words_for(block.count));
  if (words == 0) return;
  mpn_ior_n(block.plus, block.plus, block.minus, words);
  mpn_zero(block.minus, words);
}

void append_digits(Context& context, mpz_ptr number, const DigitBlock& block) {
  const auto words = static_cast<mp_size_t>(words_for(block.count));
  if (words == 0) return;
  const auto head = static_cast<mp_size_t>(mpz_size(number));
  context.reserve(static_cast<std::uint64_t>(head + words) * sizeof(mp_limb_t));

  // The digits add less than 1, so the sign is known beforehand and one subtraction gives the magnitude.
  const bool negative = head > 0 ? mpz_sgn(number) < 0 : mpn_cmp(block.plus, block.minus, words) < 0;
  const DigitBlock oriented = negative ? negated(block) : block;
  mp_limb_t* limbs = mpz_limbs_modify(number, head + words);
  if (head > 0) mpn_copyd(limbs + words, limbs, head);
  if (mpn_sub_n(limbs, oriented.plus, oriented.minus, words) != 0) {
    mpn_sub_1(limbs + words, limbs + words, head, 1);
  }
  mpz_limbs_finish(number, negative ? -(head + words) : head + words);
}

void recode(const DigitBlock& block, mpz_srcptr number, std::int64_t point) {
  const std::uint64_t words = words_for(block.count);
  std::int64_t lowest = lowest_bit(block, point);
  std::uint64_t below = bits_at(number, lowest - 64);
  for (std::uint64_t word = 0; word < words; ++word, lowest += 64) {
    const std::uint64_t bits = bits_at(number, lowest);
    const std::uint64_t next = bits << 1 | below >> 63;
    block.plus[word] = next & ~bits;
    block.minus[word] = bits & ~next;
    below = bits;
  }
  clear_padding(block);
}

void copy_bits(const DigitBlock& block, mpz_srcptr number, std::int64_t point) {
  std::int64_t lowest = lowest_bit(block, point);
  for (std::uint64_t word = 0; word < words_for(block.count); ++word, lowest += 64) {
    block.plus[word] = bits_at(number, lowest);
    block.minus[word] = 0;
  }
  clear_padding(block);
}

}  // namespace primrec::runtime::digits
