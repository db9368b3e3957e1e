#pragma once

#include <cstdint>
#include <string>

#include "runtime/real/node.h"

namespace primrec::runtime::real {

// More bits than any memory holds, yet safe to add and to double.
inline constexpr std::int64_t largest_precision = std::int64_t{1} << 50;

std::int64_t lookahead_of(const Context& context);

// Fails as undecided. `doubt` completes the sentence "undecided after N bits of lookahead: ...".
[[noreturn]] void give_up(const Context& context, const std::string& doubt);

enum class Purpose : std::uint8_t {
  result,
  lookahead,   // it may settle nothing, so a slow series is not worth any number of terms
  definition,  // no cache is used, and the ball depends on the graph and the precision alone
};

// One pass over the graph below `root`, with leaves within about 2^-precision. The result may be of any
// width, or have overflowed. Throws NeedsPrecision if there is none.
Ref<const Enclosure> evaluate(Context& context, const Node& root, std::int64_t precision, Purpose purpose);

}  // namespace primrec::runtime::real
