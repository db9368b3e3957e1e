#pragma once

#include "runtime/real/ball.h"
#include "runtime/real/operation.h"

namespace primrec::runtime::real {

// An elementary function, from `exp` on, at an exact point of its domain. The radius is about 2^-precision of
// the larger of the result and 1.
Ball value_at(const Arithmetic& arithmetic, Operation function, const BallView& point);

// Asks for precision, since an argument this wide may be a pole of tan.
[[noreturn]] void refuse_pole(Magnitude width);

// Frees the constants that MPFR keeps for this thread, which would leak if the thread ended.
void release_thread_caches();

}  // namespace primrec::runtime::real
