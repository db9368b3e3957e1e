#pragma once

#include "runtime/exact/kernel.h"

// In each of these, `first` is an integer, `term` a closure from the index k to a rational, `modulus` a
// closure from e to a number of terms, and `formula` the term as in formula.h.
namespace primrec::runtime::kernels {

// What `series(…)` is lowered to. The compiler adds the formula; without it every term is evaluated, and
// there is no tail bound.
PRIMREC_DECLARE_KERNEL(series_with_modulus);     // (first, term, modulus[, formula])
PRIMREC_DECLARE_KERNEL(series_without_modulus);  // (first, term[, formula])

PRIMREC_DECLARE_KERNEL(formula);  // (operation, operands...)

// `start` plus the first `count` terms from index 0. If `whole` is not 0, the result is known to be an
// integer.
PRIMREC_DECLARE_KERNEL(finite_sum);  // (count, whole, term, formula, start)
// A tuple of the states after `count` steps. `step` is a closure from the index to a tuple of an AffineMap's
// rows, and bit s of `whole` says that state s is known to be an integer.
PRIMREC_DECLARE_KERNEL(linear_recurrence);  // (count, whole, ends_at_zero, step, starts...)
PRIMREC_DECLARE_KERNEL(tuple);              // (elements...)

}  // namespace primrec::runtime::kernels
