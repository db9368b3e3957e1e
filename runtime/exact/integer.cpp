#include "runtime/exact/integer.h"

#include <bit>
#include <cstdlib>

namespace primrec::runtime {
namespace {

// Smaller numbers are too short-lived and too few to matter.
constexpr int least_charged_limbs = 256;

std::optional<std::int64_t> as_small(mpz_srcptr number) {
  if (mpz_size(number) > 1) return std::nullopt;
  const mp_limb_t magnitude = mpz_getlimbn(number, 0);
  const bool negative = mpz_sgn(number) < 0;
  if (magnitude > static_cast<mp_limb_t>(small_max) + negative) return std::nullopt;
  return negative ? -static_cast<std::int64_t>(magnitude) : static_cast<std::int64_t>(magnitude);
}

}  // namespace

Word Value::big_word(std::int64_t integer) {
  auto big = make<BigInteger>();
  mpz_set_si(big->number, integer);
  return Value(std::move(big)).leak();
}

Value Value::from_unsigned(std::uint64_t natural) {
  if (natural <= static_cast<std::uint64_t>(small_max)) return static_cast<std::int64_t>(natural);
  auto big = make<BigInteger>();
  mpz_set_ui(big->number, natural);
  return Value(std::move(big));
}

IntegerResult::IntegerResult(Context& context)
    : context_(context),
      big_(context.spare ? Ref<BigInteger>::adopt(static_cast<BigInteger*>(context.spare.leak()))
                         : make<BigInteger>()) {}

Value IntegerResult::finish() {
  mpz_ptr number = big_->number;
  if (const auto small = as_small(number)) {
    if (number->_mp_alloc < least_charged_limbs) context_.spare = std::move(big_);
    return *small;
  }
  if (number->_mp_alloc >= least_charged_limbs) {
    const std::size_t limbs = mpz_size(number);
    if (static_cast<std::size_t>(number->_mp_alloc) > 2 * limbs) mpz_realloc2(number, limbs * GMP_NUMB_BITS);
    big_->charge = {};
    big_->charge = Charge(context_, number->_mp_alloc * sizeof(mp_limb_t));
  }
  return Value(std::move(big_));
}

Value copy_integer(Context& context, mpz_srcptr number) {
  if (const auto small = as_small(number)) return *small;
  context.reserve(mpz_size(number) * sizeof(mp_limb_t));
  IntegerResult result(context);
  mpz_set(result, number);
  return result.finish();
}

Value take_integer(Context& context, mpz_ptr number) {
  if (const auto small = as_small(number)) return *small;
  IntegerResult result(context);
  mpz_swap(result, number);
  return result.finish();
}

std::optional<std::uint64_t> to_unsigned(const Value& value) {
  if (!value.is_integer()) return std::nullopt;
  const IntegerView view(value);
  if (!mpz_fits_ulong_p(view)) return std::nullopt;
  return mpz_get_ui(view);
}

std::uint64_t bit_count(const Value& integer) {
  if (integer.is_small()) return std::bit_width(static_cast<std::uint64_t>(std::llabs(integer.small())));
  return mpz_sizeinbase(integer.as<BigInteger>().number, 2);
}

}  // namespace primrec::runtime
