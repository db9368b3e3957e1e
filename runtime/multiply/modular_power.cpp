#include "runtime/multiply/modular_power.h"

#include <optional>
#include <vector>

#include "runtime/multiply/divisor.h"
#include "runtime/multiply/large.h"

namespace primrec::runtime::large {
namespace {

// Products of limbs, about a third of a second: GMP cannot be interrupted.
constexpr double most_work_for_gmp = 0x1p27;

bool worth_preparing(mpz_srcptr modulus) {
  const Kernel* kernel = current_kernel();
  return kernel && mpz_size(modulus) >= kernel->thresholds.division;
}

class Ring {
 public:
  Ring(Context& context, mpz_srcptr modulus) : context_(context), modulus_(modulus) {
    if (worth_preparing(modulus)) divisor_.emplace(context, limbs_of(modulus), mpz_size(modulus), true);
  }

  void multiply(Number& result, mpz_srcptr a, mpz_srcptr b) {
    context_.poll();
    large::multiply(context_, product_, a, b);
    if (!divisor_) return mpz_tdiv_r(result, product_, modulus_);
    Number quotient = divisor_->estimate(context_, product_.limbs());
    result = divisor_->settle(context_, quotient, product_.limbs());
  }

 private:
  Context& context_;
  mpz_srcptr modulus_;
  std::optional<Divisor> divisor_;
  Number product_;
};

}  // namespace

void modular_power(Context& context, mpz_ptr result, mpz_srcptr base, mpz_srcptr exponent,
                   mpz_srcptr modulus) {
  const std::size_t bits = mpz_sizeinbase(exponent, 2);
  const auto size = static_cast<double>(mpz_size(modulus));
  const std::size_t window = bits < 16 ? 1 : bits < 512 ? 3 : 5;
  std::vector<Number> powers(std::size_t{1} << window);
  divide(context, nullptr, powers[1], base, modulus);
  if (!worth_preparing(modulus) && (size * size + 4) * static_cast<double>(bits) < most_work_for_gmp)
    return mpz_powm(result, powers[1], exponent, modulus);

  const Charge table(context, (powers.size() + 4) * mpz_size(modulus) * sizeof(mp_limb_t));
  Ring ring(context, modulus);
  for (std::size_t i = 2; i < powers.size(); ++i) ring.multiply(powers[i], powers[i - 1], powers[1]);
  Number partial;
  mpz_set_ui(partial, 1);
  std::size_t digit = 0;
  for (std::size_t bit = bits; bit-- > 0;) {
    ring.multiply(partial, partial, partial);
    digit = 2 * digit + mpz_tstbit(exponent, bit);
    if (bit % window == 0 && digit != 0) ring.multiply(partial, partial, powers[std::exchange(digit, 0)]);
  }
  mpz_swap(result, partial);
}

}  // namespace primrec::runtime::large
