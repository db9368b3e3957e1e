#pragma once

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

namespace primrec::runtime::series {

// An index from `from` to `to`, such that the terms from there up to `to` are all defined, and their
// magnitudes add up to at most 2^-bits. It is for a formula with no ratio, such as 1 / 10^k!, whose later
// terms could never be computed.
Value without_negligible_end(Context& context, const Value& formula, const Value& from, Value to,
                             std::int64_t bits);

}  // namespace primrec::runtime::series
