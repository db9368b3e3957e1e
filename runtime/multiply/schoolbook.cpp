#include "runtime/multiply/schoolbook.h"

#ifdef __x86_64__
#include <immintrin.h>

#include <array>
#include <cstdint>

#define PRIMREC_IFMA __attribute__((target("avx512f,avx512bw,avx512dq,avx512ifma,avx512vbmi,bmi2")))

namespace primrec::runtime::large {
namespace {

constexpr int digit_bits = 52;
constexpr std::int64_t digit_mask = (std::int64_t{1} << digit_bits) - 1;
constexpr std::ptrdiff_t group_bytes = 52;  // of a vector of 8 digits
constexpr std::ptrdiff_t strip_digits = 16;

using BytePermutation = std::array<std::uint8_t, 64>;

// Two digits fill 13 bytes and share the middle one.
constexpr BytePermutation spread = [] {
  BytePermutation source{};
  for (int byte = 0; byte < 64; ++byte) source[byte] = byte / 8 * 13 / 2 + byte % 8;
  return source;
}();

// The bytes of the even digits, or of the odd ones shifted left by 4. A lane's last byte is zero.
constexpr BytePermutation gather(int parity) {
  BytePermutation source{};
  for (int byte = 0; byte < group_bytes; ++byte) {
    const int offset = byte % 13 - 6 * parity;
    source[byte] = offset >= 0 && offset < 7 ? 16 * (byte / 13) + 8 * parity + offset : 7;
  }
  return source;
}
constexpr BytePermutation gather_even = gather(0);
constexpr BytePermutation gather_odd = gather(1);

PRIMREC_IFMA __m512i permute(const BytePermutation& source, __m512i bytes) {
  return _mm512_maskz_permutexvar_epi8(~__mmask64{0}, _mm512_loadu_si512(source.data()), bytes);
}

PRIMREC_IFMA __m512i nibble_in_odd_lanes() { return _mm512_set_epi64(4, 0, 4, 0, 4, 0, 4, 0); }

PRIMREC_IFMA __mmask64 first_bytes(std::ptrdiff_t count) {
  return _bzhi_u64(~std::uint64_t{0}, static_cast<unsigned>(std::min(count, group_bytes)));
}

// Each lane moved up by one, with the last of `before` coming in.
PRIMREC_IFMA __m512i shifted_in(__m512i lanes, __m512i before) {
  return _mm512_maskz_alignr_epi64(0xff, lanes, before, 7);
}

// A number's digits between runs of zeros. The bits above a digit are left over, and IFMA ignores them.
class Digits {
 public:
  PRIMREC_IFMA explicit Digits(Limbs limbs)
      : size_((std::ssize(limbs) * GMP_NUMB_BITS + digit_bits - 1) / digit_bits) {
    const auto* bytes = reinterpret_cast<const char*>(limbs.data());
    const auto count = static_cast<std::ptrdiff_t>(limbs.size_bytes());
    std::int64_t* next = storage_;
    for (int i = 0; i < strip_digits; i += 8, next += 8) _mm512_store_si512(next, _mm512_setzero_si512());
    for (std::ptrdiff_t done = 0; done < count; done += group_bytes, next += 8) {
      const __m512i group = permute(spread, _mm512_maskz_loadu_epi8(first_bytes(count - done), bytes + done));
      _mm512_store_si512(next, _mm512_maskz_srlv_epi64(0xff, group, nibble_in_odd_lanes()));
    }
    for (int i = 0; i < strip_digits; i += 8, next += 8) _mm512_store_si512(next, _mm512_setzero_si512());
  }

  std::ptrdiff_t size() const { return size_; }
  const std::int64_t* at(std::ptrdiff_t index) const { return storage_ + strip_digits + index; }

 private:
  alignas(64) std::int64_t storage_[(most_schoolbook_limbs / schoolbook_strip + 2) * strip_digits];
  std::ptrdiff_t size_;
};

// The low and high halves of the products in 8 columns.
struct Columns {
  PRIMREC_IFMA void add(__m512i digits, std::int64_t factor) {
    low = _mm512_madd52lo_epu64(low, digits, _mm512_set1_epi64(factor));
    high = _mm512_madd52hi_epu64(high, digits, _mm512_set1_epi64(factor));
  }

  __m512i low{};
  __m512i high{};
};

// Carries between columns, and packs their digits into limbs.
class Packer {
 public:
  PRIMREC_IFMA explicit Packer(std::span<mp_limb_t> limbs)
      : bytes_(reinterpret_cast<char*>(limbs.data())),
        size_(static_cast<std::ptrdiff_t>(limbs.size_bytes())) {}

  bool full() const { return done_ >= size_; }

  PRIMREC_IFMA void push(const Columns& some, const Columns& others) {
    if (full()) return;
    const __m512i high = _mm512_add_epi64(some.high, others.high);
    const __m512i sums = _mm512_add_epi64(_mm512_add_epi64(some.low, others.low), shifted_in(high, high_));
    high_ = high;
    const __m512i digits = _mm512_maskz_sllv_epi64(0xff, carried(sums), nibble_in_odd_lanes());
    _mm512_mask_storeu_epi8(bytes_ + done_, first_bytes(size_ - done_),
                            _mm512_or_si512(permute(gather_even, digits), permute(gather_odd, digits)));
    done_ += group_bytes;
  }

 private:
  // After one round each carry is a bit, and an addition of masks ripples those through the full digits.
  PRIMREC_IFMA __m512i carried(__m512i sums) {
    const __m512i full_digit = _mm512_set1_epi64(digit_mask);
    const __m512i excess = _mm512_maskz_srli_epi64(0xff, sums, digit_bits);
    const __m512i digits = _mm512_add_epi64(_mm512_and_si512(sums, full_digit), shifted_in(excess, excess_));
    excess_ = excess;
    const unsigned passes_on = _mm512_cmpeq_epu64_mask(digits, full_digit);
    const unsigned ripple = 2 * _mm512_cmpgt_epu64_mask(digits, full_digit) + carry_ + passes_on;
    carry_ = ripple >> 8;
    const auto receives = static_cast<__mmask8>(ripple ^ passes_on);
    return _mm512_and_si512(_mm512_mask_sub_epi64(digits, receives, digits, full_digit), full_digit);
  }

  __m512i high_{};
  __m512i excess_{};
  char* bytes_;
  std::ptrdiff_t size_;
  std::ptrdiff_t done_ = 0;
  unsigned carry_ = 0;
};

PRIMREC_IFMA void multiply_strips(std::span<mp_limb_t> window, Limbs longer, Limbs shorter,
                                  std::ptrdiff_t column) {
  const Digits a(longer);
  const Digits b(shorter);
  for (Packer packer(window); !packer.full(); column += strip_digits) {
    // Two digits of b at a time, into separate sums, to keep the multipliers busy.
    Columns even[2];
    Columns odd[2];
    const std::ptrdiff_t end = std::min(b.size(), column + strip_digits);
    for (std::ptrdiff_t i = std::max<std::ptrdiff_t>(0, column + 1 - a.size()); i < end; i += 2) {
      even[0].add(_mm512_loadu_si512(a.at(column - i)), *b.at(i));
      even[1].add(_mm512_loadu_si512(a.at(column - i + 8)), *b.at(i));
      odd[0].add(_mm512_loadu_si512(a.at(column - i - 1)), *b.at(i + 1));
      odd[1].add(_mm512_loadu_si512(a.at(column - i + 7)), *b.at(i + 1));
    }
    packer.push(even[0], odd[0]);
    packer.push(even[1], odd[1]);
  }
}

}  // namespace

void schoolbook_ifma(std::span<mp_limb_t> window, Limbs a, Limbs b, std::size_t first) {
  if (a.size() < b.size()) std::swap(a, b);
  multiply_strips(window, a, b, static_cast<std::ptrdiff_t>(first / schoolbook_strip) * strip_digits);
}

}  // namespace primrec::runtime::large
#endif
