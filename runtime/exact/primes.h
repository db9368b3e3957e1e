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

inline constexpr std::uint64_t numbers_per_sieve_word = 128;

// Sets bit k if and only if 2k + 1 is prime, in the words from `first_word` on. Those before it are already
// so.
void sieve(std::span<std::uint64_t> words, std::size_t first_word);

inline bool is_marked_prime(const std::uint64_t* sieved, std::uint64_t number) {
  return number % 2 == 0 ? number == 2
                         : (sieved[number / numbers_per_sieve_word] >> (number / 2 % 64) & 1) != 0;
}

std::vector<std::uint32_t> odd_primes_up_to(std::uint32_t bound);

}  // namespace primrec::runtime
