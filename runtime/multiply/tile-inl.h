// kernel.cpp includes this once for each vector target, after passes-inl.h.

// A tile is the last six levels of the tree. The first three split it into 8 blocks, which are then
// transposed so that each has a lane to itself for the other three levels and for the products of the leaves.
HWY_BEFORE_NAMESPACE();
namespace primrec::runtime::large::HWY_NAMESPACE {

// A square of `lanes` vectors.
HWY_INLINE void transpose(Vector* x) {
#pragma GCC unroll 8
  for (std::size_t row = 0; row < lanes; row += 2) {
    const Vector low = hn::InterleaveLower(doubles, x[row], x[row + 1]);
    x[row + 1] = hn::InterleaveUpper(doubles, x[row], x[row + 1]);
    x[row] = low;
  }
  if constexpr (lanes == 8) {
#pragma GCC unroll 8
    for (std::size_t pair = 0; pair < 4; ++pair) {
      const std::size_t row = pair + (pair & 2);
      const Vector low = hn::OddEvenBlocks(hn::SwapAdjacentBlocks(x[row + 2]), x[row]);
      x[row + 2] = hn::OddEvenBlocks(x[row + 2], hn::SwapAdjacentBlocks(x[row]));
      x[row] = low;
    }
  }
  if constexpr (lanes >= 4) {
#pragma GCC unroll 8
    for (std::size_t row = 0; row < lanes / 2; ++row) {
      const Vector low = hn::ConcatLowerLower(doubles, x[row + lanes / 2], x[row]);
      x[row + lanes / 2] = hn::ConcatUpperUpper(doubles, x[row + lanes / 2], x[row]);
      x[row] = low;
    }
  }
}

// The roots for a tile's six levels in one direction.
struct TileRoots {
  HWY_INLINE TileRoots(const Modulus& modulus, const RootTable& table, std::size_t node)
      : upper(modulus, table, node) {
    const NodeRoots first_block(modulus, table, 8 * node);
    for (std::size_t group = 0; group < 8 / lanes; ++group)
#pragma GCC unroll 8
      for (std::size_t entry = 1; entry < 8; ++entry) {
        const Vector factors = hn::Load(doubles, table.children[entry].at + group * lanes);
        lower[group][entry] = modulus.multiplier(modulus.reduced_product(first_block[entry].value, factors));
      }
  }

  NodeRoots upper;
  Multiplier lower[8 / lanes][8];
};

// Leaves coefficient i of leaf j of block b, reduced, at spectrum[8 (j degree + i) + b].
HWY_NOINLINE inline void forward_tile(const Field& field, const TileRoots& HWY_RESTRICT roots,
                                      std::size_t degree, const double* data, double* HWY_RESTRICT spectrum) {
  const Modulus modulus(field);
  const std::size_t block = 8 * degree;
  Vector x[8];
  for (std::size_t column = 0; column < block; column += lanes) {
    load_column<8>(data + column, block, x);
    forward_butterflies<3>(modulus, roots.upper, x);
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < 8; lane += lanes) {
      transpose(x + lane);
      store_column<lanes>(x + lane, spectrum + 8 * column + lane, 8);
    }
  }
  for (std::size_t lane = 0; lane < 8; lane += lanes)
    for (std::size_t column = lane; column < block; column += 8) {
      load_column<8>(spectrum + column, block, x);
      forward_butterflies<3>(modulus, roots.lower[lane / lanes], x);
#pragma GCC unroll 8
      for (Vector& value : x) value = modulus.reduce(value);
      store_column<8>(x, spectrum + column, block);
    }
}

HWY_NOINLINE inline void inverse_tile(const Field& field, const TileRoots& HWY_RESTRICT roots,
                                      std::size_t degree, double* HWY_RESTRICT spectrum,
                                      double* HWY_RESTRICT data) {
  const Modulus modulus(field);
  const std::size_t block = 8 * degree;
  Vector x[8];
  for (std::size_t lane = 0; lane < 8; lane += lanes)
    for (std::size_t column = lane; column < block; column += 8) {
      load_column<8>(spectrum + column, block, x);
      inverse_butterflies<3>(modulus, roots.lower[lane / lanes], x);
      store_column<8>(x, spectrum + column, block);
    }
  for (std::size_t column = 0; column < block; column += lanes) {
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < 8; lane += lanes) {
      load_column<lanes>(spectrum + 8 * column + lane, 8, x + lane);
      transpose(x + lane);
    }
    inverse_butterflies<3>(modulus, roots.upper, x);
    store_column<8>(x, data + column, block);
  }
}

// left * right modulo x^degree - root, to 1 unit. Each coefficient is summed exactly in two doubles, the high
// one offset so that it always rounds at 2^50, and is reduced only once.
template <std::size_t degree>
HWY_INLINE void multiply_leaf(const Modulus& modulus, const Multiplier& root, const double* left,
                              const double* right, Vector* product) {
  Vector wrapped[2 * degree];
  load_column<degree>(right, 8, wrapped + degree);
#pragma GCC unroll 8
  for (std::size_t i = 1; i < degree; ++i) wrapped[i] = modulus.times(wrapped[degree + i], root);
  const Vector offset = hn::Set(doubles, 0x1.8p102);
  Vector high[degree];
  Vector low[degree];
#pragma GCC unroll 8
  for (std::size_t i = 0; i < degree; ++i) {
    const Vector factor = hn::Load(doubles, left + 8 * i);
#pragma GCC unroll 8
    for (std::size_t k = 0; k < degree; ++k) {
      const Vector before = i == 0 ? offset : high[k];
      high[k] = hn::MulAdd(factor, wrapped[degree + k - i], before);
      const Vector lost = hn::MulAdd(factor, wrapped[degree + k - i], hn::Sub(before, high[k]));
      low[k] = i == 0 ? lost : hn::Add(low[k], lost);
    }
  }
#pragma GCC unroll 8
  for (std::size_t k = 0; k < degree; ++k) {
    product[k] = modulus.reduce_wide(hn::Sub(high[k], offset), low[k]);
  }
}

// Adds a term's leaves to those of a sum.
struct LeafTerm {
  const double* left;
  const double* right;
  bool negative;
  bool first;  // The sum holds nothing yet.
};

template <std::size_t degree>
void multiply_leaves(const Field& field, const TileRoots& roots, const LeafTerm term,
                     double* HWY_RESTRICT sum) {
  const Modulus modulus(field);
  for (std::size_t lane = 0; lane < 8; lane += lanes)
#pragma GCC unroll 1
    for (std::size_t leaf = 0; leaf < 8; ++leaf) {
      Multiplier root = roots.lower[lane / lanes][4 + leaf / 2];
      if (leaf % 2 != 0) root = {hn::Neg(root.value), hn::Neg(root.quotient)};
      const std::size_t start = 8 * degree * leaf + lane;
      Vector product[degree];
      multiply_leaf<degree>(modulus, root, term.left + start, term.right + start, product);
      if (term.negative) {
#pragma GCC unroll 8
        for (Vector& value : product) value = hn::Neg(value);
      }
      if (!term.first) {
#pragma GCC unroll 8
        for (std::size_t k = 0; k < degree; ++k) {
          product[k] = modulus.reduce(hn::Add(product[k], hn::Load(doubles, sum + start + 8 * k)));
        }
      }
      store_column<degree>(product, sum + start, 8);
    }
}

inline void tile(const FieldWork& work, std::size_t node) {
  static constexpr std::array by_degree = {multiply_leaves<4>, multiply_leaves<5>, multiply_leaves<6>,
                                           multiply_leaves<7>};
  const Field& field = *work.field;
  const Modulus modulus(field);
  const std::size_t size = work.degree << tile_levels;
  const TileRoots roots(modulus, field.roots, node);
  const TileRoots inverse_roots(modulus, field.inverse_roots, node);
  alignas(64) double buffers[max_operands + 1][max_degree << tile_levels];
  const double* spectra[max_operands];
  for (std::size_t i = 0; i < work.operands.size(); ++i) {
    double* data = work.operands[i].data + node * size;
    spectra[i] = work.operands[i].transformed ? data : buffers[i + 1];
    if (work.operands[i].transformed) continue;
    forward_tile(field, roots, work.degree, data, buffers[i + 1]);
    if (work.sums.empty()) std::copy_n(buffers[i + 1], size, data);
  }
  for (const FieldWork::Sum& sum : work.sums) {
    for (const Term& term : sum.terms) {
      const LeafTerm leaves{spectra[term.left], spectra[term.right], term.negative,
                            &term == sum.terms.data()};
      by_degree[work.degree - min_degree](field, roots, leaves, buffers[0]);
    }
    inverse_tile(field, inverse_roots, work.degree, buffers[0], sum.data + node * size);
  }
}

}  // namespace primrec::runtime::large::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
