#pragma once

#include <gmp.h>

#include <cstdint>

#include "runtime/support/context.h"

// Like those of large.h, these check the memory limit, poll, and leave small cases to GMP.
namespace primrec::runtime::large {

void factorial(Context& context, mpz_ptr result, std::uint64_t n);
// n is not negative.
void binomial(Context& context, mpz_ptr result, mpz_srcptr n, std::uint64_t k);

}  // namespace primrec::runtime::large
