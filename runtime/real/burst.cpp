#include "runtime/real/burst.h"

#include <algorithm>
#include <bit>
#include <vector>

#include "runtime/support/parallel.h"

namespace primrec::runtime::real {
namespace {

// Each halving of the argument shortens the series, and costs a squaring afterwards.
constexpr std::int64_t reduction_bits = 12;
constexpr std::int64_t burst_guard_bits = 32;

// The series 1 + v / q(1) + v^2 / (q(1) q(2)) + ..., for |v| <= 1/2.
class Taylor {
 public:
  using Divisor = std::int64_t (*)(std::int64_t);

  static Ball sum(const Arithmetic& arithmetic, Ball variable, Divisor divisor) {
    const Magnitude size = variable.view().upper();
    Magnitude omitted = size / Magnitude(static_cast<double>(divisor(1)));
    std::int64_t terms = 0;
    do {
      ++terms;
      omitted = omitted * size / Magnitude(static_cast<double>(divisor(terms + 1)));
    } while (omitted.ceil_log2() > -arithmetic.precision());

    const Part part = Taylor(arithmetic, std::move(variable), divisor, terms).split(arithmetic, 1, terms);
    const Arithmetic rest =
        arithmetic.with_precision(std::max(arithmetic.precision() + size.ceil_log2(), burst_guard_bits));
    Ball result = arithmetic.add(Ball(1), rest.divide(part.numerator, part.denominator));
    // The omitted terms at least halve.
    result.radius = result.radius + omitted.times_power_of_two(1);
    return result;
  }

 private:
  // Some consecutive terms, over the term before them.
  struct Part {
    Ball numerator;
    Ball denominator;
  };

  Taylor(const Arithmetic& arithmetic, Ball variable, Divisor divisor, std::int64_t terms)
      : divisor_(divisor) {
    powers_.push_back(std::move(variable));
    while (std::int64_t{1} << powers_.size() < terms) {
      const std::int64_t smallness = 2 * powers_.back().view().upper().ceil_log2();
      const Arithmetic enough =
          arithmetic.with_precision(std::max(arithmetic.precision() + smallness, burst_guard_bits));
      powers_.push_back(enough.multiply(powers_.back(), powers_.back()));
    }
  }

  // The left half has a power of two of terms, so that few powers of v are needed.
  Part split(const Arithmetic& arithmetic, std::int64_t first, std::int64_t count) const {
    if (count == 1) return {arithmetic.rounded(powers_[0]), Ball(divisor_(first))};
    const int level = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(count - 1))) - 1;
    const std::int64_t left_count = std::int64_t{1} << level;
    const BallView power = powers_[static_cast<std::size_t>(level)];
    const Part left = split(arithmetic, first, left_count);
    // The later terms are smaller, and need fewer bits.
    const std::int64_t smallness = (power.upper() / left.denominator.view().lower()).ceil_log2();
    const Arithmetic coarser =
        arithmetic.with_precision(std::max(arithmetic.precision() + smallness, 2 * burst_guard_bits));
    Part right = split(coarser, first + left_count, count - left_count);
    // The same rounded denominator on both sides of the fraction leaves the left half's accuracy alone.
    const BallView common = right.denominator.view().midpoint();
    Ball scaled = coarser.multiply(power, right.numerator);
    scaled.radius =
        scaled.radius + scaled.view().upper() * right.denominator.radius / right.denominator.view().lower();
    return {arithmetic.add(arithmetic.multiply(left.numerator, common), scaled),
            arithmetic.multiply(left.denominator, common)};
  }

  Divisor divisor_;
  std::vector<Ball> powers_;  // v, v^2, v^4, ...
};

// An argument, halved until it is small and then cut up.
struct Pieces {
  Pieces(const Arithmetic& arithmetic, const BallView& point)
      : halvings(std::max<std::int64_t>(point.upper().ceil_log2() + reduction_bits, 0)),
        precision(arithmetic.precision() + 2 * halvings + burst_guard_bits) {
    Context& context = arithmetic.context();
    const BallView reduced = point.absolute().times_power_of_two(-halvings);
    if (reduced.exponent < -precision) dropped = Magnitude::power_of_two(-precision);
    const std::int64_t last = std::min(precision, -reduced.exponent);
    for (std::int64_t start = 0, end = 2 * reduction_bits; start < last; start = end, end *= 2) {
      Ball piece;
      piece.exponent = -std::min(end, last);
      piece.mantissa = floor_scaled(context, reduced, -piece.exponent);
      mpz_fdiv_r_2exp(piece.mantissa, piece.mantissa, static_cast<mp_bitcnt_t>(-piece.exponent - start));
      if (piece.view().sign() == 0) continue;
      const mp_bitcnt_t zeros = mpz_scan1(piece.mantissa, 0);
      mpz_tdiv_q_2exp(piece.mantissa, piece.mantissa, zeros);
      piece.exponent += static_cast<std::int64_t>(zeros);
      if (point.sign() < 0) piece.negate();
      parts.push_back(std::move(piece));
    }
  }

  // Applies `function` to each part, in parallel.
  template <class Result>
  std::vector<Result> map(Context& context, Result (*function)(const Arithmetic&, const BallView&)) const {
    const Charge charge(context, (2 * parts.size() + 16) * static_cast<std::uint64_t>(precision) / 8);
    std::vector<Result> results(parts.size());
    parallel_for(context, parts.size(), [&](Context& own, std::size_t index) {
      results[index] = function(Arithmetic(own, precision), parts[index]);
    });
    return results;
  }

  std::int64_t halvings;
  std::int64_t precision;
  std::vector<Ball> parts;
  Magnitude dropped;  // bounds what the parts leave out
};

Ball exp_of_piece(const Arithmetic& arithmetic, const BallView& piece) {
  return Taylor::sum(arithmetic, Ball(piece), [](std::int64_t k) { return k; });
}

Rotation rotation_of_piece(const Arithmetic& arithmetic, const BallView& piece) {
  const Ball ratio = Taylor::sum(arithmetic, arithmetic.multiply(piece, piece.negated()),
                                 [](std::int64_t k) { return 2 * k * (2 * k + 1); });
  Ball sine = arithmetic.multiply(ratio, piece);
  return {arithmetic.square_root(arithmetic.subtract(Ball(1), arithmetic.multiply(sine, sine))),
          std::move(sine)};
}

// A complex product, with three real ones.
Rotation compose(const Arithmetic& arithmetic, const Rotation& a, const Rotation& b) {
  const Ball cosines = arithmetic.multiply(a.cosine, b.cosine);
  const Ball sines = arithmetic.multiply(a.sine, b.sine);
  const Ball all = arithmetic.multiply(arithmetic.add(a.cosine, a.sine), arithmetic.add(b.cosine, b.sine));
  return {arithmetic.subtract(cosines, sines), arithmetic.subtract(all, arithmetic.add(cosines, sines))};
}

// cos 2a = 1 - 2 sin^2 a and sin 2a = 2 sin a cos a, which at most quadruple the radius.
Rotation doubled(const Arithmetic& arithmetic, const Rotation& a) {
  const BallView twice = a.sine.view().times_power_of_two(1);
  return {arithmetic.subtract(Ball(1), arithmetic.multiply(twice, a.sine)),
          arithmetic.multiply(twice, a.cosine)};
}

}  // namespace

Ball burst_exp(const Arithmetic& arithmetic, const BallView& point) {
  const Pieces pieces(arithmetic, point);
  const Arithmetic wider = arithmetic.with_precision(pieces.precision);
  Ball product(1);
  product.radius = pieces.dropped.times_power_of_two(1);
  for (const Ball& factor : pieces.map(arithmetic.context(), exp_of_piece))
    product = wider.multiply(product, factor);
  for (std::int64_t i = 0; i < pieces.halvings; ++i) product = wider.multiply(product, product);
  return product;
}

Rotation burst_rotation(const Arithmetic& arithmetic, const BallView& point) {
  // Each of at most 40 compositions may lose three bits.
  const Pieces pieces(arithmetic.with_precision(arithmetic.precision() + 128), point);
  const Arithmetic wider = arithmetic.with_precision(pieces.precision);
  Rotation product = {Ball(1), Ball::around_zero(pieces.dropped)};
  product.cosine.radius = pieces.dropped;
  for (const Rotation& factor : pieces.map(arithmetic.context(), rotation_of_piece))
    product = compose(wider, product, factor);
  for (std::int64_t i = 0; i < pieces.halvings; ++i) product = doubled(wider, product);
  return product;
}

}  // namespace primrec::runtime::real
