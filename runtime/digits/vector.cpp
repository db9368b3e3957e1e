#include "runtime/digits/vector.h"

#include <array>
#include <cstring>

#include "runtime/digits/planes.h"

#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "runtime/digits/vector.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace primrec::runtime::digits::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// The sums s of two digits, a bit for each position.
template <class Vector>
struct Columns {
  Vector odd;
  Vector two;
  Vector negative;
};

template <class Tag>
HWY_INLINE Columns<hn::Vec<Tag>> load_columns(Tag tag, const DigitBlock& a, const DigitBlock& b,
                                              std::uint64_t word) {
  const auto a_plus = hn::LoadU(tag, a.plus + word);
  const auto b_plus = hn::LoadU(tag, b.plus + word);
  const auto a_minus = hn::LoadU(tag, a.minus + word);
  const auto b_minus = hn::LoadU(tag, b.minus + word);
  return {hn::Xor(hn::Or(a_plus, a_minus), hn::Or(b_plus, b_minus)), hn::And(a_plus, b_plus),
          hn::AndNot(hn::Or(a_plus, b_plus), hn::Or(a_minus, b_minus))};
}

// Moves to each position what stood `distance` positions before it.
template <int distance, class Vector>
HWY_INLINE Columns<Vector> earlier(const Columns<Vector>& own, const Columns<Vector>& above) {
  constexpr int rest = 64 - distance;
  return {hn::Or(hn::ShiftRight<distance>(own.odd), hn::ShiftLeft<rest>(above.odd)),
          hn::Or(hn::ShiftRight<distance>(own.two), hn::ShiftLeft<rest>(above.two)),
          hn::Or(hn::ShiftRight<distance>(own.negative), hn::ShiftLeft<rest>(above.negative))};
}

// Write u(n) = floor(s(n) / 2) and t(n) = floor((s(n) + u(n+1)) / 2). The rule's carry is then
// c(n) = floor((s(n+1) + t(n+2) + 1) / 2), and its digit s(n) + c(n) - 2 c(n-1) comes to
//   (c(n) - t(n+1)) - ((s(n) + t(n+1)) mod 2),
// where each bracket is 0 or 1. Also t(n) - u(n) is +1 if s(n) is odd and s(n+1) = 2, -1 if s(n) is even and
// s(n+1) < 0, and otherwise 0.
template <class Tag>
HWY_INLINE void add_words(Tag tag, const DigitBlock& sum, const DigitBlock& a, const DigitBlock& b,
                          std::uint64_t word) {
  const auto s3 = load_columns(tag, a, b, word);
  const auto above = load_columns(tag, a, b, word + 1);
  const auto s2 = earlier<1>(s3, above);
  const auto s1 = earlier<2>(s3, above);
  const auto s0 = earlier<3>(s3, above);

  const auto t2_above_u2 = hn::And(s2.odd, s3.two);
  const auto t2_below_u2 = hn::AndNot(s2.odd, s3.negative);
  const auto u2_odd = hn::Or(s2.two, s2.negative);
  const auto up = hn::Or(t2_above_u2, hn::AndNot(t2_below_u2, hn::Xor(s1.odd, u2_odd)));

  const auto t1_differs = hn::Or(hn::And(s1.odd, s2.two), hn::AndNot(s1.odd, s2.negative));
  const auto down = hn::Xor(s0.odd, hn::Xor(hn::Or(s1.two, s1.negative), t1_differs));

  hn::StoreU(hn::AndNot(down, up), tag, sum.plus + word);
  hn::StoreU(hn::AndNot(up, down), tag, sum.minus + word);
}

void add(const DigitBlock& sum, const DigitBlock& a, const DigitBlock& b) {
  // Copies, which the stores cannot be suspected of changing.
  const std::array<DigitBlock, 3> blocks = {sum, a, b};
  const hn::ScalableTag<std::uint64_t> wide;
  const std::uint64_t words = words_for(sum.count);
  std::uint64_t word = 0;
  for (; word + hn::Lanes(wide) <= words; word += hn::Lanes(wide)) {
    add_words(wide, blocks[0], blocks[1], blocks[2], word);
  }
  for (; word < words; ++word) add_words(hn::CappedTag<std::uint64_t, 1>(), sum, a, b, word);
  clear_padding(sum);
}

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE void spell_word(std::uint64_t plus, std::uint64_t minus, Symbols symbols, char* text) {
  for (std::uint64_t bit = std::uint64_t{1} << 63; bit != 0; bit >>= 1)
    *text++ = plus & bit ? symbols.plus : minus & bit ? symbols.minus : symbols.zero;
}
#else
// The first digit is the top bit. Swapping the words' bytes leaves only each eight symbols to be reversed.
HWY_INLINE void spell_word(std::uint64_t plus, std::uint64_t minus, Symbols symbols, char* text) {
  alignas(16) static constexpr std::uint8_t eights_reversed[] = {7,  6,  5,  4,  3,  2,  1, 0,
                                                                 15, 14, 13, 12, 11, 10, 9, 8};
  const hn::CappedTag<std::uint8_t, word_bits> tag;
  const auto zeros = hn::Set(tag, static_cast<std::uint8_t>(symbols.zero));
  const auto pluses = hn::Set(tag, static_cast<std::uint8_t>(symbols.plus));
  const auto minuses = hn::Set(tag, static_cast<std::uint8_t>(symbols.minus));
  for (std::uint64_t done = 0; done < word_bits; done += hn::Lanes(tag)) {
    const std::uint64_t plus_bits = __builtin_bswap64(plus) >> done;
    const std::uint64_t minus_bits = __builtin_bswap64(minus) >> done;
    const auto is_plus = hn::LoadMaskBits(tag, reinterpret_cast<const std::uint8_t*>(&plus_bits));
    const auto is_minus = hn::LoadMaskBits(tag, reinterpret_cast<const std::uint8_t*>(&minus_bits));
    const auto spelled = hn::IfThenElse(is_plus, pluses, hn::IfThenElse(is_minus, minuses, zeros));
    hn::StoreU(hn::TableLookupBytes(spelled, hn::LoadDup128(tag, eights_reversed)), tag,
               reinterpret_cast<std::uint8_t*>(text + done));
  }
}
#endif

void spell(const DigitBlock& block, Symbols symbols, char* text) {
  std::uint64_t word = words_for(block.count);
  for (std::uint64_t whole = block.count / word_bits; whole > 0; --whole, text += word_bits) {
    --word;
    spell_word(block.plus[word], block.minus[word], symbols, text);
  }
  if (word == 0) return;
  std::array<char, word_bits> last;
  spell_word(block.plus[0], block.minus[0], symbols, last.data());
  std::memcpy(text, last.data(), block.count % word_bits);
}

}  // namespace
}  // namespace primrec::runtime::digits::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace primrec::runtime::digits {

// Highway's own dispatch needs its shared library, which takes milliseconds to start.
std::span<const VectorLoops> supported_loops() {
  constexpr VectorLoops baseline = {"baseline", HWY_STATIC_DISPATCH(add), HWY_STATIC_DISPATCH(spell)};
#if (HWY_TARGETS & HWY_AVX3) && (HWY_TARGETS & HWY_AVX2)
  static constexpr std::array<VectorLoops, 3> all = {
      {{"AVX-512", N_AVX3::add, N_AVX3::spell}, {"AVX2", N_AVX2::add, N_AVX2::spell}, baseline}};
  const bool avx2 =
      __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
  const bool avx512 = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw");
  return std::span(all).subspan(!avx2 ? 2 : avx512 ? 0 : 1);
#else
  static constexpr std::array<VectorLoops, 1> all = {baseline};
  return all;
#endif
}

}  // namespace primrec::runtime::digits
#endif
