#pragma once

#include <cstdint>

#include "runtime/exact/closure.h"
#include "runtime/real/node.h"

// The signed digits of a number that has none of its own: a rational, a compound expression, or a limit past
// its fixed digits. Digit n is r(n) - 2 r(n-1), where for x >= 0
//
//   r(n) = floor((x + nudge(n)) 2^n + 1/2),
//
// and r(n) changes sign with x. Without the nudge an unprovable 1/2 would sit on a tie that no precision
// settles. It is a fixed, arbitrary fraction of 2^-(t+4), where t ends the block of n: each of the first 64
// positions is a block, and the later blocks end at the powers of two. So the digits depend on the value
// alone, and any ball that clears the ties gives them. Only within 2^-(t+128) of a nudged tie is x replaced
// by the midpoint of a fresh evaluation.
namespace primrec::runtime::real {

// Over 2^62. It means nothing, so that no number of interest lands on a nudged tie.
inline constexpr std::int64_t nudge_numerator = 0x28f4'65b9'd712'ca3d;
inline constexpr std::int64_t fresh_guard = 128;

// Evaluates x once, so that the calls below are cheap for all positions up to `last`.
void prepare_digits(Context& context, const Value& x, std::uint64_t last);

// r(position).
Value normalised_numerator(Context& context, const Value& x, std::uint64_t position);
void fill_normalised(Context& context, const Value& x, const DigitBlock& block);

// The positions that a ball of this accuracy serves end this far before it.
inline constexpr std::int64_t digit_guard = 3;

}  // namespace primrec::runtime::real
