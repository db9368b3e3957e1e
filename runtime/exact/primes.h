#pragma once

#include <cstdint>
#include <span>

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

namespace primrec::runtime {

bool is_prime(std::uint64_t number);
// Proved below 3.3 * 10^24. Above, "composite" is proved and "prime" rests on the Baillie-PSW test as well.
bool is_prime(Context& context, const Value& integer);
// Sets marks[i] to 2 if first + i is prime, else to 1. The numbers are below 2^32.
void sieve(std::uint64_t first, std::span<std::uint8_t> marks);

}  // namespace primrec::runtime
