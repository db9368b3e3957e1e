#pragma once

#include "runtime/real/functions.h"
#include "runtime/real/node.h"

namespace primrec::runtime::real {

// The enclosures of a node's operands; null for those that are exact.
using Inputs = std::array<const Enclosure*, 2>;

// Performs the operation of a node that is not a leaf.
Ref<const Enclosure> apply(Context& context, const Node& node, Inputs inputs, std::int64_t precision,
                           Edge edge);

// Operations carry more bits than leaves: there they are cheap, while each bit may double the cost of a leaf.
inline constexpr std::int64_t operation_guard = 64;

}  // namespace primrec::runtime::real
