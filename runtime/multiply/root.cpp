#include "runtime/multiply/large.h"
#include "runtime/multiply/newton.h"

namespace primrec::runtime::large {
namespace {

// Limbs of a root that may be an estimate. The same on every machine, since its last bit depends on them.
constexpr std::size_t least_to_estimate = 700;
constexpr std::size_t least_to_estimate_if_short = 300;

constexpr std::uint64_t two_limbs = 2 * GMP_NUMB_BITS;

}  // namespace

void square_root(Context& context, mpz_ptr root, mpz_srcptr radicand) {
  context.reserve_bits(bits_of(radicand));
  if (!worth_building_on_products(mpz_size(radicand) / 2)) return mpz_sqrt(root, radicand);
  // A limb after the point settles the rounding, unless the root is all but an integer.
  Number guarded = shifted_square_root(context, limbs_of(radicand), 1);
  mpz_add_ui(guarded, guarded, 2);
  const bool may_be_less = guarded.limbs()[0] < 4;
  mpz_tdiv_q_2exp(guarded, guarded, GMP_NUMB_BITS);
  if (may_be_less) {
    const Limbs limbs = guarded.limbs();
    const Number rest = residual(context, {limbs_of(radicand)}, limbs, limbs, limbs.size() + 1);
    if (mpz_sgn(rest) < 0) mpz_sub_ui(guarded, guarded, 1);
  }
  mpz_swap(root, guarded);
}

void square_root_approximately(Context& context, mpz_ptr root, mpz_srcptr radicand, std::uint64_t shift) {
  if (mpz_sgn(radicand) == 0) return mpz_set_ui(root, 0);
  context.reserve_bits(bits_of(radicand) + static_cast<double>(shift));
  const std::size_t size = mpz_size(radicand) / 2 + shift / two_limbs;
  if (size < (20 * mpz_size(radicand) < size ? least_to_estimate_if_short : least_to_estimate)) {
    mpz_mul_2exp(root, radicand, shift);
    return square_root(context, root, root);
  }
  Number aligned;
  mpz_mul_2exp(aligned, radicand, shift % two_limbs);
  Number result = shifted_square_root(context, aligned.limbs(), shift / two_limbs);
  mpz_swap(root, result);
}

}  // namespace primrec::runtime::large
