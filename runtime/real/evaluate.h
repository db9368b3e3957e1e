#pragma once

#include <cstdint>

#include "runtime/real/node.h"

namespace primrec::runtime::real {

// More bits than any memory holds, yet safe to add and to double.
inline constexpr std::int64_t largest_precision = std::int64_t{1} << 50;

std::int64_t lookahead_of(const Context& context);

enum class Reuse : std::uint8_t {
  allowed,
  forbidden,  // the result depends on the graph and the precision alone
};

// One pass over the graph below `root`, with leaves within about 2^-precision. The result may be of any
// width. Throws NeedsPrecision if there is none.
Ref<const Enclosure> evaluate(Context& context, const Node& root, std::int64_t precision, Reuse reuse);

}  // namespace primrec::runtime::real
