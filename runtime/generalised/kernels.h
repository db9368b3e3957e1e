#pragma once

#include "runtime/exact/kernel.h"

// The classes beyond SPRCN.
//
// The turn counter of a function f is a closure that always ends. It takes (n, fuel) to the fuel less the
// number of candidates that the searches of f(n) try, or to 0 if there are at least that many.
namespace primrec::runtime::kernels {

PRIMREC_DECLARE_KERNEL(rcn_make);    // (integer, closure i -> 0 or 1, its turn counter)
PRIMREC_DECLARE_KERNEL(rcn_digit);   // (rcn, natural)
PRIMREC_DECLARE_KERNEL(rcn_approx);  // (rcn, natural)
PRIMREC_DECLARE_KERNEL(rcn_turns);   // (rcn, first, last, fuel): the turn counter of those digits together

// (integer, closure i -> closure m -> 0 or 1, closure i -> natural)
PRIMREC_DECLARE_KERNEL(ngcn_make);

// (closure n -> exact, its turn counter or 0 if it never searches, exact bound, closure k -> natural)
PRIMREC_DECLARE_KERNEL(gcn_make);
// These convert operands of any class but RCN.
PRIMREC_DECLARE_KERNEL(gcn_convert);   // (x)
PRIMREC_DECLARE_KERNEL(gcn_negate);    // (x)
PRIMREC_DECLARE_KERNEL(gcn_add);       // (x, y)
PRIMREC_DECLARE_KERNEL(gcn_multiply);  // (x, y)

}  // namespace primrec::runtime::kernels
