// kernel.cpp includes this once for each vector target, after passes-inl.h.

HWY_BEFORE_NAMESPACE();
namespace primrec::runtime::large::HWY_NAMESPACE {

// Garner's algorithm: the signed digits of a coefficient d_0 + p_0 (d_1 + p_1 (d_2 + ...)).
template <int count>
class MixedRadix {
 public:
  static constexpr std::size_t batch = 128;

  HWY_INLINE explicit MixedRadix(const Residues& residues) : residues_(residues) {
    for (int j = 0; j < count; ++j) {
      const Field& own = *(fields_[j] = &field(j));
      const Modulus modulus(own);
      factors_[j][j] = modulus.multiplier(hn::Set(doubles, own.scale[residues.levels]));
      for (int i = 0; i < j; ++i) factors_[j][i] = modulus.multiplier(hn::Set(doubles, own.garner[i]));
    }
  }

  HWY_INLINE void convert(std::size_t first, std::size_t size,
                          std::int64_t (*HWY_RESTRICT digits)[batch]) const {
    const hn::ScalableTag<std::int64_t> integers;
    const Vector offset = hn::Set(doubles, rounder);
    for (std::size_t at = 0; at < size; at += lanes) {
      Vector digit[count];
#pragma GCC unroll 8
      for (int j = 0; j < count; ++j) {
        const Modulus modulus(*fields_[j]);
        digit[j] = modulus.times(hn::LoadU(doubles, residues_.fields[j] + first + at), factors_[j][j]);
#pragma GCC unroll 8
        for (int i = 0; i < j; ++i) {
          digit[j] = hn::Sub(digit[j], modulus.times(digit[i], factors_[j][i]));
        }
        // The last digit decides the sign; any representatives do for the others.
        if (j == count - 1) digit[j] = modulus.reduce(digit[j]);
        const auto biased = hn::BitCast(integers, hn::Add(digit[j], offset));
        hn::Store(hn::Sub(biased, hn::BitCast(integers, offset)), integers, digits[j] + at);
      }
    }
  }

 private:
  Residues residues_;
  const Field* fields_[count];
  Multiplier factors_[count][count];
};

// The digits d_j of all the coefficients are the limbs of a number D_j, and the result is
// D_0 + p_0 (D_1 + p_1 (D_2 + ...)): one multiplication and one running carry for each prime but the last.
template <int count>
Carry recombine_fields(const Residues& residues, std::size_t first, std::span<mp_limb_t> limbs) {
  constexpr std::size_t batch = MixedRadix<count>::batch;
  const MixedRadix<count> radix(residues);
  alignas(64) std::int64_t digits[count][batch];
  std::int64_t carries[count - 1] = {};
  for (std::size_t done = 0; done < limbs.size(); done += batch) {
    const std::size_t size = std::min(batch, limbs.size() - done);
    radix.convert(first + done, size, digits);
    for (std::size_t at = 0; at < size; ++at) {
      __int128 sum = digits[count - 1][at];
#pragma GCC unroll 8
      for (int j = count - 2; j >= 0; --j) {
        sum = sum * primes[j] + (digits[j][at] + carries[j]);
        carries[j] = static_cast<std::int64_t>(sum >> 64);
        sum = static_cast<mp_limb_t>(sum);
      }
      limbs[done + at] = static_cast<mp_limb_t>(sum);
    }
  }
  Carry carry = 0;
  for (int j = count - 2; j >= 0; --j) carry = carry * primes[j] + carries[j];
  return carry;
}

inline Carry recombine(const Residues& residues, std::size_t first, std::span<mp_limb_t> limbs) {
  return residues.fields.size() == 3 ? recombine_fields<3>(residues, first, limbs)
                                     : recombine_fields<4>(residues, first, limbs);
}

}  // namespace primrec::runtime::large::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
