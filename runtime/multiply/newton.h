#pragma once

#include "runtime/multiply/product.h"

// Newton's iterations. Operands have no leading zero limb. docs/multiplication.md derives the bounds.
namespace primrec::runtime::large {

// B^(n + precision) / d for d of n limbs, with a relative error below 2 / B^precision.
Number reciprocal(Context& context, Limbs d, std::size_t precision);

// B^(u + precision) / sqrt(a) for a of 2u or 2u - 1 limbs, with a relative error below 2 / B^precision.
Number inverse_square_root(Context& context, Limbs a, std::size_t precision);

// Within 1.01 of sqrt(a) B^shift.
Number shifted_square_root(Context& context, Limbs a, std::size_t shift);

}  // namespace primrec::runtime::large
