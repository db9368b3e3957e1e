#pragma once

#include "runtime/exact/integer.h"
#include "runtime/real/sequence.h"

// Integers scaled by powers of two.
namespace primrec::runtime::series {

inline std::int64_t length(const Value& integer) { return static_cast<std::int64_t>(bit_count(integer)); }
// integer * 2^bits, rounded down.
Value shifted(Context& context, const Value& integer, std::int64_t bits);
// m such that m * 2^-bits is within 3 * 2^-bits of x.
Value fixed_point(Context& context, const Approximation& x, std::int64_t bits);
// Within 2^-bits of a + b. It divides only if both have long denominators.
Approximation add(Context& context, const Approximation& a, const Approximation& b, std::int64_t bits);

}  // namespace primrec::runtime::series
