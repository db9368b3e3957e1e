#include "runtime/multiply/newton.h"

namespace primrec::runtime::large {
namespace {

// GMP finds the first approximation. The same on every machine, since the last bits of a result depend on it.
constexpr std::size_t first_precision = 30;

constexpr mp_limb_t one_limb[] = {1};

Number power_of_b(std::size_t exponent) {
  Number power;
  mpz_setbit(power, exponent * GMP_NUMB_BITS);
  return power;
}

// error * slope / B^scale, rounded towards zero, from only those limbs of the error that matter.
Number correction(Context& context, const Number& error, const Factor& slope, std::size_t scale) {
  const std::size_t dropped = scale - std::min(scale, slope.limbs().size() + 1);
  Number product = high_product(context, above(error.limbs(), dropped), slope, scale - dropped);
  if (mpz_sgn(error) < 0) mpz_neg(product, product);
  return product;
}

Number half(Number number) {
  mpz_tdiv_q_2exp(number, number, 1);
  return number;
}

// estimate * B^shift + change
Number refined(const Number& estimate, std::size_t shift, const Number& change) {
  Number sum;
  mpz_realloc2(sum, (estimate.limbs().size() + shift + 2) * GMP_NUMB_BITS);
  mpz_mul_2exp(sum, estimate, shift * GMP_NUMB_BITS);
  mpz_add(sum, sum, change);
  return sum;
}

// A radicand scaled by an even power of B into [1 / B^2, 1), and cut to some places: limbs / B^places.
struct Radicand {
  Radicand(Limbs a, std::size_t most_places) {
    const std::size_t all_places = a.size() + a.size() % 2;
    places = std::min(all_places, most_places);
    limbs = above(a, all_places - places);
  }

  Limbs limbs;
  std::size_t places;
};

}  // namespace

Number reciprocal(Context& context, Limbs d, std::size_t precision) {
  d = highest(d, precision + 2);
  if (precision <= first_precision) {
    Number result = power_of_b(d.size() + precision);
    mpz_tdiv_q(result, result, View(d));
    return result;
  }
  const std::size_t known = precision / 2 + 1;
  const Number estimate = reciprocal(context, d, known);
  const Factor slope(context, estimate.limbs(), known, precision + 5);
  const Number error = residual(context, {one_limb, d.size() + known}, d, slope, d.size() + 1);
  return refined(estimate, precision - known,
                 correction(context, error, slope, d.size() + 2 * known - precision));
}

Number inverse_square_root(Context& context, Limbs a, std::size_t precision) {
  const Radicand radicand(a, precision + 3);
  if (precision <= first_precision) {
    Number result = power_of_b(radicand.places + 2 * precision);
    mpz_tdiv_q(result, result, View(radicand.limbs));
    mpz_sqrt(result, result);
    return result;
  }
  const std::size_t known = precision / 2 + 1;
  const Number estimate = inverse_square_root(context, a, known);
  const Factor slope(context, estimate.limbs(), known, precision + 5);
  const Number error = residual(context, {one_limb, radicand.places + 2 * known},
                                high_product(context, estimate.limbs(), slope, 0).limbs(), radicand.limbs,
                                radicand.places + known + 1);
  const std::size_t scale = radicand.places + 3 * known - precision;
  return refined(estimate, precision - known, half(correction(context, error, slope, scale)));
}

// The last step refines the root itself, for which half the precision of its inverse is enough.
Number shifted_square_root(Context& context, Limbs a, std::size_t shift) {
  const std::size_t size = (a.size() + 1) / 2 + shift;
  const std::size_t known = size / 2 + 2;
  const Number inverse = inverse_square_root(context, a, known);
  const Radicand rough(a, known + 3);
  const Factor slope = 12 * rough.places > known ? Factor(context, inverse.limbs(), known, 2 * known + 4)
                                                 : Factor(inverse.limbs());
  const Number estimate = high_product(context, rough.limbs, slope, rough.places);
  const Radicand fine(a, 2 * known);
  const Number error =
      residual(context, {fine.limbs, 2 * known - fine.places}, estimate.limbs(), estimate.limbs(), known + 1);
  return refined(estimate, size - known, half(correction(context, error, slope, 3 * known - size)));
}

}  // namespace primrec::runtime::large
