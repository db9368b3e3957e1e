#pragma once

#include <gmp.h>

#include <span>

#include "runtime/support/context.h"

namespace primrec::runtime::large {

struct Product {
  mpz_srcptr left;
  mpz_srcptr right;
};

struct SumOfProducts {
  mpz_ptr result;
  std::span<const Product> terms;
};

// Computes all the sums from the operands' old values: any result may alias any operand. An operand that is
// named several times (by the same pointer) is transformed once, and each sum is transformed back once, so a
// step of binary splitting or a product of matrices costs much less than its products one by one.
void sum_products(Context& context, std::span<const SumOfProducts> sums);

// result = a * b + c * d
void multiply_add(Context& context, mpz_ptr result, mpz_srcptr a, mpz_srcptr b, mpz_srcptr c, mpz_srcptr d);

}  // namespace primrec::runtime::large
