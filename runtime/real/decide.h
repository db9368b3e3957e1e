#pragma once

#include "runtime/real/node.h"

// Questions about a number that the lookahead may leave open.
namespace primrec::runtime::real {

enum class Side : std::uint8_t {
  above,    // and below the next integer
  on,       // exactly
  unknown,  // too close to tell
};

// Where a number lies among the integers.
struct Location {
  Integer integer;
  Side side = Side::unknown;
};

// Locates x * scale, plus 1/2 if `add_half`. The scale is an exact positive integer.
Location locate(Context& context, const Value& x, const BallView& scale, bool add_half);

// Both fail as undecided.
int sign_of(Context& context, const Value& x, const char* doubt);
Value floor_of(Context& context, const Value& x);

}  // namespace primrec::runtime::real
