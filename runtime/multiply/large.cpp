#include "runtime/multiply/large.h"

#include <bit>
#include <cmath>

#include "runtime/multiply/product.h"

namespace primrec::runtime::large {
namespace {

// No transform is this short, and checking the limits would show in the time.
constexpr std::size_t most_unchecked_limbs = 200;
constexpr double most_power_bits_for_gmp = 20'000;

double log2_of(mpz_srcptr number) {
  long scale = 0;
  const double mantissa = std::fabs(mpz_get_d_2exp(&scale, number));
  return static_cast<double>(scale) + std::log2(mantissa);
}

}  // namespace

void multiply(Context& context, mpz_ptr product, mpz_srcptr a, mpz_srcptr b) {
  const std::size_t size = mpz_size(a) + mpz_size(b);
  if (size > most_unchecked_limbs) {
    context.reserve_bits(bits_of(a) + bits_of(b));
  } else if (!worth_schoolbook(mpz_size(a), mpz_size(b))) {
    return mpz_mul(product, a, b);
  }
  const bool negative = mpz_sgn(a) != mpz_sgn(b);
  Number apart;
  const mpz_ptr place = product == a || product == b ? apart : product;
  write_limbs(place, size,
              [&](std::span<mp_limb_t> limbs) { multiply_limbs(context, limbs, limbs_of(a), limbs_of(b)); });
  if (place != product) mpz_swap(product, place);
  if (negative) mpz_neg(product, product);
}

void power(Context& context, mpz_ptr result, mpz_srcptr base, std::uint64_t exponent) {
  const double bits = mpz_cmpabs_ui(base, 1) > 0 ? log2_of(base) * static_cast<double>(exponent) : 0;
  context.reserve_bits(bits);
  if (bits < most_power_bits_for_gmp) return mpz_pow_ui(result, base, exponent);
  const mp_bitcnt_t twos = mpz_scan1(base, 0);
  Number odd;
  mpz_tdiv_q_2exp(odd, base, twos);
  Number partial;
  mpz_set(partial, odd);
  for (std::uint64_t bit = std::bit_floor(exponent) / 2; bit != 0; bit /= 2) {
    multiply(context, partial, partial, partial);
    if ((exponent & bit) != 0) multiply(context, partial, partial, odd);
  }
  if (twos == 0) return mpz_swap(result, partial);
  mpz_mul_2exp(result, partial, twos * exponent);
}

}  // namespace primrec::runtime::large
