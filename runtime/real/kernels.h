#pragma once

#include "runtime/exact/kernel.h"

// The real operations of the language. An operand x or y is an exact value or a real object, so `real(x)`
// needs no kernel. A real result stays exact while it is a known rational of modest size; otherwise the
// kernel only adds a node to the graph, and what is wrong with it shows when it is evaluated.
namespace primrec::runtime::kernels {

PRIMREC_DECLARE_KERNEL(real_prcn);   // (integer, closure i -> exact): 0 is the digit 0, anything else 1
PRIMREC_DECLARE_KERNEL(real_sprcn);  // (integer, closure i -> exact): 0 is 0, 1 is +1, anything else -1
PRIMREC_DECLARE_KERNEL(real_limit);  // (closure n -> exact, closure e -> natural)
// (closure x: rat -> exact, natural, exact low, exact high): the closure is a polynomial, and the natural is
// at least its degree.
PRIMREC_DECLARE_KERNEL(real_algebraic);

PRIMREC_DECLARE_KERNEL(real_add);       // (x, y)
PRIMREC_DECLARE_KERNEL(real_subtract);  // (x, y)
PRIMREC_DECLARE_KERNEL(real_multiply);  // (x, y)
PRIMREC_DECLARE_KERNEL(real_divide);    // (x, y)
PRIMREC_DECLARE_KERNEL(real_power);     // (x, y), for every type of exponent
PRIMREC_DECLARE_KERNEL(real_min);       // (x, y)
PRIMREC_DECLARE_KERNEL(real_max);       // (x, y)
PRIMREC_DECLARE_KERNEL(real_root);      // (x, natural)

// Each of these takes (x).
PRIMREC_DECLARE_KERNEL(real_negate);
PRIMREC_DECLARE_KERNEL(real_abs);
PRIMREC_DECLARE_KERNEL(real_sqrt);
PRIMREC_DECLARE_KERNEL(real_exp);
PRIMREC_DECLARE_KERNEL(real_log);
PRIMREC_DECLARE_KERNEL(real_sin);
PRIMREC_DECLARE_KERNEL(real_cos);
PRIMREC_DECLARE_KERNEL(real_tan);
PRIMREC_DECLARE_KERNEL(real_asin);
PRIMREC_DECLARE_KERNEL(real_acos);
PRIMREC_DECLARE_KERNEL(real_atan);
PRIMREC_DECLARE_KERNEL(real_sinh);
PRIMREC_DECLARE_KERNEL(real_cosh);
PRIMREC_DECLARE_KERNEL(real_tanh);
PRIMREC_DECLARE_KERNEL(real_asinh);
PRIMREC_DECLARE_KERNEL(real_acosh);
PRIMREC_DECLARE_KERNEL(real_atanh);

PRIMREC_DECLARE_KERNEL(real_digit);   // (x, natural): the integer -1, 0 or 1
PRIMREC_DECLARE_KERNEL(real_approx);  // (x, natural): the partial sum, a rational

// These give integers, or fail as undecided.
PRIMREC_DECLARE_KERNEL(real_compare);  // (x, y): the sign of x - y
PRIMREC_DECLARE_KERNEL(real_sign);     // (x)
PRIMREC_DECLARE_KERNEL(real_floor);    // (x)
PRIMREC_DECLARE_KERNEL(real_ceil);     // (x)

}  // namespace primrec::runtime::kernels
