#pragma once

#include "runtime/real/ball.h"

// Brent's bit-burst method. An argument is cut into pieces of doubling length; each piece is either short or
// small, so its Taylor series sums fast by binary splitting. Unlike MPFR it runs on our own products, on all
// cores, and polls. Both functions take an exact point below 2^64.
namespace primrec::runtime::real {

Ball burst_exp(const Arithmetic& arithmetic, const BallView& point);

struct Rotation {
  Ball cosine;
  Ball sine;
};

Rotation burst_rotation(const Arithmetic& arithmetic, const BallView& point);

}  // namespace primrec::runtime::real
