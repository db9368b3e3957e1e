#pragma once

#include "runtime/exact/kernel.h"

// In each of these, `first` is an integer, `term` a closure from the index k to a rational, and `modulus` a
// closure from e to a number of terms.
namespace primrec::runtime::kernels {

PRIMREC_DECLARE_KERNEL(series_with_modulus);  // (first, term, modulus)
// (first, term). The compiler replaces it when it finds the ratio of the terms; run as it is, it asks for a
// modulus.
PRIMREC_DECLARE_KERNEL(series_without_modulus);

}  // namespace primrec::runtime::kernels
