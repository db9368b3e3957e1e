#include "runtime/multiply/divisor.h"
#include "runtime/multiply/large.h"
#include "runtime/multiply/newton.h"

namespace primrec::runtime::large {
namespace {

std::size_t quotient_size(Limbs dividend, Limbs divisor) { return dividend.size() - divisor.size() + 1; }

// The same on every machine, since the last bit of an estimated quotient depends on it.
constexpr std::size_t threshold_for_estimates = 330;

bool reaches(std::size_t threshold, Limbs dividend, Limbs divisor) {
  if (3 * divisor.size() < 2 * threshold || dividend.size() < divisor.size() + threshold / 4) return false;
  return quotient_size(dividend, divisor) * divisor.size() >= threshold * threshold;
}

bool worth_newton(mpz_srcptr dividend, mpz_srcptr divisor) {
  if (mpz_size(divisor) < least_vector_limbs) return false;
  const Kernel* kernel = current_kernel();
  return kernel && reaches(kernel->thresholds.division, limbs_of(dividend), limbs_of(divisor));
}

// Turns a quotient that is off by a few into the true one, and returns the remainder.
Number settle_quotient(Context& context, Number& quotient, Limbs dividend, const Factor& divisor) {
  const View whole(divisor.limbs());
  Number rest = residual(context, {dividend}, quotient.limbs(), divisor, divisor.limbs().size() + 1);
  for (; mpz_sgn(rest) < 0; mpz_add(rest, rest, whole)) mpz_sub_ui(quotient, quotient, 1);
  for (; mpz_cmp(rest, whole) >= 0; mpz_sub(rest, rest, whole)) mpz_add_ui(quotient, quotient, 1);
  return rest;
}

// high * B^low.size() + low
Number joined(const Number& high, Limbs low) {
  Number whole;
  write_limbs(whole, low.size() + high.limbs().size(), [&](std::span<mp_limb_t> limbs) {
    std::ranges::copy(high.limbs(), std::ranges::copy(low, limbs.begin()).out);
  });
  return whole;
}

// Long division by blocks of about half the divisor, which balances the cost of the reciprocal against that
// of the remainders. Unless the remainder is wanted, the last block stays an estimate.
Number divide_in_blocks(Context& context, Limbs dividend, Limbs divisor, Number* remainder) {
  const std::size_t size = quotient_size(dividend, divisor);
  const std::size_t blocks = std::max<std::size_t>(2, 3 * size / (2 * divisor.size()) + 1);
  const std::size_t block = (size + blocks - 1) / blocks;
  const Divisor prepared(context, divisor, block, blocks > 2 || remainder);
  Number quotient;
  Number rest;
  write_limbs(quotient, size, [&](std::span<mp_limb_t> limbs) {
    for (std::size_t end = size; end > 0;) {
      const std::size_t start = end - std::min(end, block);
      if (end != size) rest = joined(rest, dividend.subspan(start, end - start));
      const Limbs part = end == size ? above(dividend, start) : rest.limbs();
      Number digit = prepared.estimate(context, part);
      if (start > 0 || remainder) rest = prepared.settle(context, digit, part);
      if (digit.limbs().size() > end - start) mpz_sub_ui(digit, digit, 1);
      std::fill(std::ranges::copy(digit.limbs(), limbs.begin() + start).out, limbs.begin() + end, 0);
      end = start;
      context.poll();
    }
  });
  if (remainder) *remainder = std::move(rest);
  return quotient;
}

// Limbs of the divisor beyond the quotient's precision hardly matter.
Number estimate_quotient(Context& context, Limbs dividend, Limbs divisor) {
  const Limbs top = highest(divisor, quotient_size(dividend, divisor) + 2);
  return divide_in_blocks(context, above(dividend, divisor.size() - top.size()), top, nullptr);
}

Number divide_naturals(Context& context, Limbs dividend, Limbs divisor, Number& remainder) {
  if (2 * divisor.size() < 3 * quotient_size(dividend, divisor))
    return divide_in_blocks(context, dividend, divisor, &remainder);
  Number quotient = estimate_quotient(context, dividend, divisor);
  remainder = settle_quotient(context, quotient, dividend, divisor);
  return quotient;
}

}  // namespace

Divisor::Divisor(Context& context, Limbs limbs, std::size_t block, bool several_remainders)
    : precision_(block + 1),
      reciprocal_(reciprocal(context, limbs, precision_)),
      inverse_(context, reciprocal_.limbs(), block, 2 * block + 4),
      divisor_(several_remainders ? Factor(context, limbs, block, limbs.size() + 1) : Factor(limbs)) {}

Number Divisor::estimate(Context& context, Limbs dividend) const {
  return high_product(context, above(dividend, divisor_.limbs().size() - 2), inverse_, precision_ + 2);
}

Number Divisor::settle(Context& context, Number& quotient, Limbs dividend) const {
  return settle_quotient(context, quotient, dividend, divisor_);
}

void divide(Context& context, mpz_ptr quotient, mpz_ptr remainder, mpz_srcptr dividend, mpz_srcptr divisor) {
  context.reserve_bits(bits_of(dividend));
  if (!worth_newton(dividend, divisor)) {
    if (quotient && remainder) return mpz_fdiv_qr(quotient, remainder, dividend, divisor);
    if (quotient) mpz_fdiv_q(quotient, dividend, divisor);
    if (remainder) mpz_fdiv_r(remainder, dividend, divisor);
    return;
  }
  Number rest;
  Number whole = divide_naturals(context, limbs_of(dividend), limbs_of(divisor), rest);
  if (mpz_sgn(dividend) < 0) mpz_neg(rest, rest);
  if (mpz_sgn(dividend) != mpz_sgn(divisor)) {
    mpz_neg(whole, whole);
    if (mpz_sgn(rest) != 0) {
      mpz_sub_ui(whole, whole, 1);
      mpz_add(rest, rest, divisor);
    }
  }
  if (quotient) mpz_swap(quotient, whole);
  if (remainder) mpz_swap(remainder, rest);
}

void divide_exactly(Context& context, mpz_ptr quotient, mpz_srcptr dividend, mpz_srcptr divisor) {
  if (worth_newton(dividend, divisor)) return divide(context, quotient, nullptr, dividend, divisor);
  context.reserve_bits(bits_of(dividend));
  mpz_divexact(quotient, dividend, divisor);
}

void divide_approximately(Context& context, mpz_ptr quotient, mpz_srcptr dividend, mpz_srcptr divisor) {
  context.reserve_bits(bits_of(dividend));
  const bool may_estimate = reaches(threshold_for_estimates, limbs_of(dividend), limbs_of(divisor));
  if (!may_estimate && !worth_newton(dividend, divisor)) return mpz_tdiv_q(quotient, dividend, divisor);
  Number rest;
  Number estimate = may_estimate ? estimate_quotient(context, limbs_of(dividend), limbs_of(divisor))
                                 : divide_naturals(context, limbs_of(dividend), limbs_of(divisor), rest);
  if (mpz_sgn(dividend) != mpz_sgn(divisor)) mpz_neg(estimate, estimate);
  mpz_swap(quotient, estimate);
}

}  // namespace primrec::runtime::large
