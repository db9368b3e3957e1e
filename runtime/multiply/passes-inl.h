// kernel.cpp includes this once for each vector target, after modular-inl.h.

#include <algorithm>

// Arrays of vectors stay in registers only if the loops over them are unrolled.
HWY_BEFORE_NAMESPACE();
namespace primrec::runtime::large::HWY_NAMESPACE {

// A node's row of roots, ready to multiply by.
class NodeRoots {
 public:
  HWY_INLINE NodeRoots(const Modulus& modulus, const RootTable& table, std::size_t node) {
    for (std::size_t lane = 0; lane < 8; lane += lanes) {
      Vector row = hn::Load(doubles, table.lowest[node % RootTable::digits].at + lane);
      const auto* place = table.higher;
      for (std::size_t rest = node / RootTable::digits; rest != 0; rest /= RootTable::digits, ++place)
        row = modulus.reduced_product(row, hn::Load(doubles, (*place)[rest % RootTable::digits].at + lane));
      hn::Store(row, doubles, values_.at + lane);
      hn::Store(modulus.multiplier(row).quotient, doubles, quotients_.at + lane);
    }
  }

  HWY_INLINE Multiplier operator[](std::size_t entry) const {
    return {hn::Set(doubles, values_.at[entry]), hn::Set(doubles, quotients_.at[entry])};
  }

 private:
  RootRow values_;
  RootRow quotients_;
};

// From 2.75 units to 2.375. Only x[0] is never multiplied, so only it needs reducing.
template <int levels, bool upper_half_zero = false, class Roots>
HWY_INLINE void forward_butterflies(const Modulus& modulus, const Roots& roots, Vector* x) {
  constexpr std::size_t size = 1 << levels;
  x[0] = modulus.reduce(x[0]);
#pragma GCC unroll 8
  for (int level = 0; level < levels; ++level) {
    const std::size_t half = size >> (level + 1);
#pragma GCC unroll 8
    for (std::size_t pair = 0; pair < size / 2; ++pair) {
      const std::size_t group = pair / half;
      const std::size_t low = pair + group * half;
      if (upper_half_zero && level == 0) {
        x[low + half] = x[low];
        continue;
      }
      const Vector product = modulus.times(x[low + half], roots[(std::size_t{1} << level) + group]);
      x[low + half] = hn::Sub(x[low], product);
      x[low] = hn::Add(x[low], product);
    }
  }
}

// From under 2 units to the same.
template <int levels, class Roots>
HWY_INLINE void inverse_butterflies(const Modulus& modulus, const Roots& roots, Vector* x) {
  constexpr std::size_t size = 1 << levels;
#pragma GCC unroll 8
  for (int level = levels - 1; level >= 0; --level) {
    const std::size_t half = size >> (level + 1);
#pragma GCC unroll 8
    for (std::size_t pair = 0; pair < size / 2; ++pair) {
      const std::size_t group = pair / half;
      const std::size_t low = pair + group * half;
      const Vector sum = hn::Add(x[low], x[low + half]);
      x[low + half] = modulus.times(hn::Sub(x[low], x[low + half]), roots[(std::size_t{1} << level) + group]);
      x[low] = half == 1 || (half == 4 && low == 1) ? modulus.reduce(sum) : sum;
    }
  }
}

template <std::size_t count>
HWY_INLINE void load_column(const double* top, std::size_t stride, Vector* x) {
#pragma GCC unroll 8
  for (std::size_t row = 0; row < count; ++row) x[row] = hn::Load(doubles, top + row * stride);
}

template <std::size_t count>
HWY_INLINE void store_column(const Vector* x, double* top, std::size_t stride) {
#pragma GCC unroll 8
  for (std::size_t row = 0; row < count; ++row) hn::Store(x[row], doubles, top + row * stride);
}

HWY_INLINE Words padded_limbs(Limbs limbs, std::size_t first) {
  if (HWY_LIKELY(first + lanes <= limbs.size())) return hn::LoadU(words, limbs.data() + first);
  if (first >= limbs.size()) return hn::Zero(words);
#if HWY_TARGET == HWY_NEON
  return hn::InsertLane(hn::Zero(words), 0, limbs[first]);
#else
  return hn::MaskedLoad(hn::FirstN(words, limbs.size() - first), words, limbs.data() + first);
#endif
}

template <int levels, bool upper_half_zero>
void load_pass(const Pass pass, Limbs limbs, double* data) {
  constexpr std::size_t size = 1 << levels;
  const Modulus modulus(*pass.field);
  const NodeRoots roots(modulus, pass.field->roots, 0);
  for (std::size_t column = pass.first_column; column < pass.last_column; column += lanes) {
    Vector x[size];
#pragma GCC unroll 8
    for (std::size_t row = 0; row < (upper_half_zero ? size / 2 : size); ++row) {
      x[row] = modulus.from_limbs(padded_limbs(limbs, row * pass.row_length + column));
    }
    if constexpr (levels > 0) forward_butterflies<levels, upper_half_zero>(modulus, roots, x);
    store_column<size>(x, data + column, pass.row_length);
  }
}

template <int levels, bool is_forward>
void butterfly_pass(const Pass pass, double* data) {
  constexpr std::size_t size = 1 << levels;
  const Modulus modulus(*pass.field);
  const NodeRoots roots(modulus, is_forward ? pass.field->roots : pass.field->inverse_roots, pass.node);
  for (std::size_t column = pass.first_column; column < pass.last_column; column += lanes) {
    Vector x[size];
    load_column<size>(data + column, pass.row_length, x);
    if constexpr (is_forward) {
      forward_butterflies<levels>(modulus, roots, x);
    } else {
      inverse_butterflies<levels>(modulus, roots, x);
    }
    store_column<size>(x, data + column, pass.row_length);
  }
}

inline void load(const Pass& pass, Limbs limbs, double* data) {
  static constexpr std::array full = {load_pass<0, false>, load_pass<1, false>, load_pass<2, false>,
                                      load_pass<3, false>};
  static constexpr std::array half = {load_pass<0, false>, load_pass<1, true>, load_pass<2, true>,
                                      load_pass<3, true>};
  (2 * limbs.size() <= pass.row_length << pass.levels ? half : full)[pass.levels](pass, limbs, data);
}

template <bool is_forward>
void butterflies(const Pass& pass, double* data) {
  static constexpr std::array passes = {butterfly_pass<1, is_forward>, butterfly_pass<2, is_forward>,
                                        butterfly_pass<3, is_forward>};
  if (pass.levels > 0) passes[pass.levels - 1](pass, data);
}

}  // namespace primrec::runtime::large::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
