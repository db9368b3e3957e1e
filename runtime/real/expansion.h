#pragma once

#include <cstdint>
#include <span>

#include "runtime/exact/closure.h"
#include "runtime/real/output.h"

// The signed-digit expansion of a number `x`, which is an exact value or a real object. Digits are numbered
// from 1, and each depends on x and its position alone. Positions from 2^62 on are refused.
namespace primrec::runtime {

// Fails unless there are `count` digits from `first` on.
void check_positions(std::uint64_t first, std::uint64_t count);

Value integer_part(Context& context, const Value& x);
// The integer part and the first `count` digits, as a rational.
Value partial_sum(Context& context, const Value& x, std::uint64_t count);
// Takes constant time on average when called for one position after another.
int digit_at(Context& context, const Value& x, std::uint64_t position);

void fill_digits(Context& context, const Value& x, const DigitBlock& block);
void fill_digits(Context& context, const Value& x, std::uint64_t first, std::span<std::int8_t> digits);
// Writes `plus`, `0` and `-`, and nothing else. Digit functions and their sums stream in bounded memory.
void write_digits(Context& context, const Value& x, std::uint64_t first, std::uint64_t count, TextSink sink,
                  char plus = '+');

// Writes the floor, a newline, and `count` binary digits from position `first` (at least 1), with no newline
// after them. Fails as undecided at the first that is not certain, having written those before it.
void write_unsigned_digits(Context& context, const Value& x, std::uint64_t first, std::uint64_t count,
                           TextSink sink);

}  // namespace primrec::runtime
