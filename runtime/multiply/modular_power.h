#pragma once

#include <gmp.h>

#include "runtime/support/context.h"

namespace primrec::runtime::large {

// base^exponent mod modulus, from 0 up. The exponent is not negative and the modulus is positive. It polls,
// and the result may alias an operand.
void modular_power(Context& context, mpz_ptr result, mpz_srcptr base, mpz_srcptr exponent,
                   mpz_srcptr modulus);

}  // namespace primrec::runtime::large
