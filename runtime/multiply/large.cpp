#include "runtime/multiply/large.h"

#include <gmpxx.h>

#include <cmath>
#include <cstring>

namespace primrec::runtime::large {
namespace {
double bits_of(mpz_srcptr number) { return static_cast<double>(mpz_size(number)) * GMP_NUMB_BITS; }
}  // namespace

void multiply(Context& context, mpz_ptr product, mpz_srcptr a, mpz_srcptr b) {
  context.reserve_bits(bits_of(a) + bits_of(b));
  mpz_mul(product, a, b);
}

void divide(Context& context, mpz_ptr quotient, mpz_ptr remainder, mpz_srcptr dividend, mpz_srcptr divisor) {
  context.reserve_bits(bits_of(dividend));
  if (!remainder) return mpz_fdiv_q(quotient, dividend, divisor);
  if (!quotient) return mpz_fdiv_r(remainder, dividend, divisor);
  mpz_fdiv_qr(quotient, remainder, dividend, divisor);
}

void divide_approximately(Context& context, mpz_ptr quotient, mpz_srcptr dividend, mpz_srcptr divisor) {
  context.reserve_bits(bits_of(dividend));
  mpz_tdiv_q(quotient, dividend, divisor);
}

void square_root(Context& context, mpz_ptr root, mpz_srcptr radicand) {
  context.reserve_bits(bits_of(radicand));
  mpz_sqrt(root, radicand);
}

void square_root_approximately(Context& context, mpz_ptr root, mpz_srcptr radicand, std::uint64_t shift) {
  context.reserve_bits(bits_of(radicand) + static_cast<double>(shift));
  mpz_mul_2exp(root, radicand, shift);
  mpz_sqrt(root, root);
}

void power(Context& context, mpz_ptr result, mpz_srcptr base, std::uint64_t exponent) {
  if (mpz_cmpabs_ui(base, 1) > 0) {
    long scale = 0;
    const double mantissa = std::fabs(mpz_get_d_2exp(&scale, base));
    context.reserve_bits((static_cast<double>(scale) + std::log2(mantissa)) * static_cast<double>(exponent));
  }
  mpz_pow_ui(result, base, exponent);
}

std::string to_text(Context& context, mpz_srcptr number, int base) {
  const std::size_t length = mpz_sizeinbase(number, base) + 2;
  context.reserve(length + mpz_size(number) * 4 * sizeof(mp_limb_t));
  std::string text(length, '\0');
  text.resize(std::strlen(mpz_get_str(text.data(), base, number)));
  return text;
}

void from_text(Context& context, mpz_ptr number, std::string_view digits, int base) {
  context.reserve_bits(static_cast<double>(digits.size()) * std::log2(base));
  mpz_set_str(number, std::string(digits).c_str(), base);
}

std::string fraction_to_text(Context& context, mpz_srcptr fraction, std::uint64_t bits, std::uint64_t places,
                             int base) {
  if (places == 0) return {};
  mpz_class scaled = base;
  power(context, scaled.get_mpz_t(), scaled.get_mpz_t(), places);
  multiply(context, scaled.get_mpz_t(), scaled.get_mpz_t(), fraction);
  scaled >>= bits;
  const std::string text = to_text(context, scaled.get_mpz_t(), base);
  return std::string(places - text.size(), '0') + text;
}

}  // namespace primrec::runtime::large
