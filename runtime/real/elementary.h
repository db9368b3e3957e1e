#pragma once

#include "runtime/real/ball.h"
#include "runtime/real/operation.h"

namespace primrec::runtime::real {

// Whether `value_by_bursts` can take the point.
bool suits_bursts(Operation function, const BallView& point, std::int64_t precision);
// As `value_at`, with every function reduced to the exponential or a rotation.
Ball value_by_bursts(const Arithmetic& arithmetic, Operation function, const BallView& point);

}  // namespace primrec::runtime::real
