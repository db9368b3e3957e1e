#pragma once

#include "runtime/multiply/limbs.h"

// Long multiplication in 52-bit digits with AVX-512 IFMA, which Highway does not cover. Between GMP's
// smallest products and the transform, it is up to three times as fast as either.
namespace primrec::runtime::large {

inline constexpr std::size_t most_schoolbook_limbs = 520;
// The product is formed in strips of 16 digits.
inline constexpr std::size_t schoolbook_strip = 13;

// Writes the product's limbs from `first` on, which is a multiple of the strip. It leaves out the columns
// before that, which would add less than B^2 to the result. Only for x86-64 with IFMA and VBMI.
void schoolbook_ifma(std::span<mp_limb_t> window, Limbs a, Limbs b, std::size_t first);

}  // namespace primrec::runtime::large
