#pragma once

#include <gmp.h>

#include <cstdint>
#include <string>
#include <string_view>

#include "runtime/support/context.h"

// Integer operations whose cost is that of a product. Each checks the memory limit first, polls, and picks
// the fastest method for the size. Results may alias operands.
namespace primrec::runtime::large {

void multiply(Context& context, mpz_ptr product, mpz_srcptr a, mpz_srcptr b);
// Rounds down. The divisor is not 0; either result may be null.
void divide(Context& context, mpz_ptr quotient, mpz_ptr remainder, mpz_srcptr dividend, mpz_srcptr divisor);
// Within 2 of the quotient, which saves the product that would settle it.
void divide_approximately(Context& context, mpz_ptr quotient, mpz_srcptr dividend, mpz_srcptr divisor);
// Rounds down. The radicand is not negative.
void square_root(Context& context, mpz_ptr root, mpz_srcptr radicand);
// Within 2 of sqrt(radicand * 2^shift), and fast when the radicand is short.
void square_root_approximately(Context& context, mpz_ptr root, mpz_srcptr radicand, std::uint64_t shift);
void power(Context& context, mpz_ptr result, mpz_srcptr base, std::uint64_t exponent);

// Lower-case digits in a base from 2 to 36, after a minus sign if negative.
std::string to_text(Context& context, mpz_srcptr number, int base);
// `digits` holds only digits of the base.
void from_text(Context& context, mpz_ptr number, std::string_view digits, int base);
// floor(x * base^places) as exactly `places` digits, for x = fraction / 2^bits in [0, 1).
std::string fraction_to_text(Context& context, mpz_srcptr fraction, std::uint64_t bits, std::uint64_t places,
                             int base);

}  // namespace primrec::runtime::large
