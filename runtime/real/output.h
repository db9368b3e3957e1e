#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

// Conventional notations for a number `x`, which is an exact value or a real object.
namespace primrec::runtime {

// Takes text piece by piece, in order and never from two threads at once. It may throw to stop the work.
using TextSink = FunctionRef<void(std::string_view)>;

enum class Rounding : std::uint8_t { nearest, down, up, zero };

struct Notation {
  std::uint64_t places = 50;
  int base = 10;  // 2 to 36
  Rounding rounding = Rounding::nearest;
};

struct Rounded {
  std::string text;
  // Empty, unless the lookahead could not tell x from a rounding boundary: then a sentence that says so.
  std::string note;
};

Rounded to_places(Context& context, const Value& x, const Notation& notation);

// Passes on the first `count` partial quotients, or all that a known rational has. Fails as undecided at the
// first that the lookahead does not settle.
void continued_fraction(Context& context, const Value& x, std::uint64_t count,
                        FunctionRef<void(const Value&)> emit);

}  // namespace primrec::runtime
