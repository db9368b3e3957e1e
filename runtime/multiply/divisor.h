#pragma once

#include "runtime/multiply/product.h"

namespace primrec::runtime::large {

// The divisor is known to divide the dividend. The quotient may alias either.
void divide_exactly(Context& context, mpz_ptr quotient, mpz_srcptr dividend, mpz_srcptr divisor);

// A divisor made ready for several quotients of up to `block` limbs. It borrows at least two limbs, the
// highest not zero.
class Divisor {
 public:
  Divisor(Context& context, Limbs limbs, std::size_t block, bool several_remainders);

  // Within 1.01 of the quotient, for a dividend below divisor * B^block.
  Number estimate(Context& context, Limbs dividend) const;
  // Turns an estimate into the quotient, and returns the remainder.
  Number settle(Context& context, Number& quotient, Limbs dividend) const;

 private:
  std::size_t precision_;
  Number reciprocal_;
  Factor inverse_;
  Factor divisor_;
};

}  // namespace primrec::runtime::large
