#pragma once

#include <cstdint>

#include "runtime/real/evaluate.h"

// Raising the precision until a ball is narrow enough.
namespace primrec::runtime::real {

// A count of bits from the user, held where arithmetic on it is safe. One that large is refused for its
// memory.
std::int64_t as_precision(double bits);

// A ball with a radius of at most 2^-bits.
Ref<const Enclosure> enclose(Context& context, const Node& x, std::int64_t bits,
                             Purpose purpose = Purpose::result);

// Offers ever narrower balls until one `settles` the question, or the lookahead has run out `bits` bits after
// the point. Returns whether one did. A number that has overflowed is offered as a ball of its sign.
bool refine_until(Context& context, const Node& x, std::int64_t bits,
                  FunctionRef<bool(const BallView&)> settles);

}  // namespace primrec::runtime::real
