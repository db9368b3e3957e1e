#pragma once

#include "runtime/real/size.h"

namespace primrec::runtime::series {

using real::down;
using real::infinity;
using real::Log;
using real::up;

// Of a rational's magnitude, reading 0 as 1; within a few parts in 2^53 of the magnitude.
Log log_of(const Value& exact);
// An integer as a multiplier of logarithms, within 1 part in 2^52. It is infinite if it is out of range.
Log as_number(const Value& integer);

// Bounds on the logarithm of a magnitude.
struct LogBounds {
  Log low = 0;
  Log high = 0;
};

LogBounds bounds_of(const Value& exact);
LogBounds factorial_bounds(const Value& natural);
// Those of a product, and of a power.
LogBounds operator+(const LogBounds& a, const LogBounds& b);
LogBounds operator*(const LogBounds& a, Log exponent);

}  // namespace primrec::runtime::series
