// kernel.cpp includes this once for each vector target.

#include <hwy/highway.h>

#include "runtime/multiply/kernel.h"

HWY_BEFORE_NAMESPACE();
namespace primrec::runtime::large::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<double> doubles;
inline constexpr hn::ScalableTag<std::uint64_t> words;
inline constexpr std::size_t lanes = hn::MaxLanes(doubles);
using Vector = hn::Vec<hn::ScalableTag<double>>;
using Words = hn::Vec<hn::ScalableTag<std::uint64_t>>;

// Adding this to a number below 2^51 rounds it to an integer, which then stands in the low bits.
inline constexpr double rounder = 0x1.8p52;

// A reduced residue with its quotient by the prime.
struct Multiplier {
  Vector value;
  Vector quotient;
};

// Exact arithmetic on integers held in doubles. Bounds are on magnitudes, in units of 2^50, about the prime.
class Modulus {
 public:
  HWY_INLINE explicit Modulus(const Field& field)
      : prime_(hn::Set(doubles, field.prime)),
        reciprocal_(hn::Set(doubles, field.reciprocal)),
        reciprocal_tail_(hn::Set(doubles, field.reciprocal_tail)),
        two_to_50_(hn::Set(doubles, field.two_to_50)) {}

  // From 8 units to 1/2, which is what "reduced" means.
  HWY_INLINE Vector reduce(Vector a) const { return hn::NegMulAdd(nearest(a, reciprocal_), prime_, a); }

  HWY_INLINE Multiplier multiplier(Vector reduced) const {
    return {reduced, hn::MulAdd(reduced, reciprocal_, hn::Mul(reduced, reciprocal_tail_))};
  }

  // From x < 4 units to 1/2 + x/32.
  HWY_INLINE Vector times(Vector a, const Multiplier& factor) const {
    return product_less(a, factor.value, nearest(a, factor.quotient));
  }

  // Of two reduced residues.
  HWY_INLINE Vector reduced_product(Vector a, Vector b) const {
    return reduce(product_less(a, b, nearest(hn::Mul(a, b), reciprocal_)));
  }

  // From high < 2^101 and low < 3.5 units, to 1 unit.
  HWY_INLINE Vector reduce_wide(Vector high, Vector low) const {
    return hn::Add(hn::NegMulAdd(nearest(hn::Add(high, low), reciprocal_), prime_, high), low);
  }

  // To 2 units.
  HWY_INLINE Vector from_limbs(Words limbs) const {
    const Words low = hn::And(limbs, hn::Set(words, (std::uint64_t{1} << 50) - 1));
    return hn::MulAdd(to_doubles(hn::ShiftRight<50>(limbs)), two_to_50_, to_doubles(low));
  }

 private:
  static HWY_INLINE Vector nearest(Vector a, Vector b) {
    const Vector offset = hn::Set(doubles, rounder);
    return hn::Sub(hn::MulAdd(a, b, offset), offset);
  }

  static HWY_INLINE Vector to_doubles(Words small) {
#if HWY_TARGET == HWY_AVX2
    const Vector offset = hn::Set(doubles, rounder);
    return hn::Sub(hn::Or(hn::BitCast(doubles, small), offset), offset);
#else
    return hn::ConvertTo(doubles, hn::BitCast(hn::ScalableTag<std::int64_t>(), small));
#endif
  }

  // a * b - multiple * prime
  HWY_INLINE Vector product_less(Vector a, Vector b, Vector multiple) const {
    const Vector rounded = hn::Mul(a, b);
    return hn::Sub(hn::NegMulAdd(multiple, prime_, rounded), hn::NegMulAdd(a, b, rounded));
  }

  Vector prime_;
  Vector reciprocal_;
  Vector reciprocal_tail_;
  Vector two_to_50_;
};

}  // namespace primrec::runtime::large::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
