#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

namespace primrec::runtime {

bool is_prime(std::uint64_t number);
// Proved below 3.3 * 10^24. Above, "composite" is proved and "prime" rests on the Baillie-PSW test as well.
bool is_prime(Context& context, const Value& integer);
// Sets bit n if and only if n is prime, in the words from `first_word` on. Those before it are already so.
void sieve(std::span<std::uint64_t> words, std::size_t first_word);

std::vector<std::uint32_t> odd_primes_up_to(std::uint32_t bound);

}  // namespace primrec::runtime
