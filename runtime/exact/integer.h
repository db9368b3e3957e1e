#pragma once

#include <gmp.h>

#include <cstdint>
#include <optional>

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

// The bridge between integer values and GMP.
namespace primrec::runtime {

struct BigInteger final : Object {
  BigInteger() : Object(Kind::integer) { mpz_init(number); }
  ~BigInteger() override { mpz_clear(number); }

  mpz_t number;
  Charge charge;
};

// Reads an integer value as an mpz without copying. The value must outlive the view.
class IntegerView {
 public:
  explicit IntegerView(const Value& integer) {
    if (!integer.is_small()) {
      *view_ = *integer.as<BigInteger>().number;
      return;
    }
    const std::int64_t small = integer.small();
    limb_ = static_cast<mp_limb_t>(small < 0 ? -small : small);
    *view_ = {0, (small > 0) - (small < 0), &limb_};
  }
  IntegerView(const IntegerView&) = delete;
  IntegerView& operator=(const IntegerView&) = delete;

  operator mpz_srcptr() const { return view_; }
  mpz_srcptr operator->() const { return view_; }

 private:
  mp_limb_t limb_ = 0;
  mpz_t view_;
};

// Where GMP writes a result that becomes a value.
class IntegerResult {
 public:
  explicit IntegerResult(Context& context);
  operator mpz_ptr() const { return big_->number; }
  mpz_ptr operator->() const { return big_->number; }
  Value finish();

 private:
  Context& context_;
  Ref<BigInteger> big_;
};

Value copy_integer(Context& context, mpz_srcptr number);
// Takes the limbs, and leaves `number` valid but unspecified.
Value take_integer(Context& context, mpz_ptr number);
// Empty unless the value is an integer in [0, 2^64).
std::optional<std::uint64_t> to_unsigned(const Value& value);
// The length of an integer's magnitude; 0 for 0.
std::uint64_t bit_count(const Value& integer);

}  // namespace primrec::runtime
