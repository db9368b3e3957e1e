#pragma once

#include "runtime/real/apply.h"

namespace primrec::runtime::real {

// As `apply`, where an operand or the result is too large for a ball. Only rough sizes are then known, which
// is enough if the result is huge, or tiny, or does not depend on how large the operand is.
Ref<const Enclosure> apply_past_range(const Arithmetic& arithmetic, const Node& node, Inputs inputs,
                                      std::int64_t precision);

}  // namespace primrec::runtime::real
