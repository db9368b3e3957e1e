#pragma once

#include "runtime/real/sequence.h"
#include "runtime/series/term.h"

// Sums that compute each term on its own. `to` is one past the last index, and an approximation is within
// 2^-bits.
namespace primrec::runtime::series {

Approximation sum_in_fixed_point(Context& context, const Closure& term, const Value& from, const Value& to,
                                 std::int64_t bits);
// Not in lowest terms.
Value sum_exactly(Context& context, const Closure& term, const Value& from, const Value& to);

// Whether a settled term is a rational function, perhaps with alternating signs, that is short enough at this
// precision to do without a product tree. Slowly converging series are like that.
bool suits_words(const Term& term, std::uint64_t to, std::int64_t bits);
Approximation sum_in_words(Context& context, const Term& term, std::uint64_t from, std::uint64_t to,
                           std::int64_t bits);

}  // namespace primrec::runtime::series
