#pragma once

#include <cstdint>

#include "compiler/ir/loop.h"

namespace primrec::optimize {

// What ir::Loop::method holds: a faster way to the value of a fold, which is still correct as a plain loop.
enum class Method : std::uint8_t {
  plain,
  bisection,  // a `least` whose condition, once true, stays true
  cycle,      // the step ignores the index, so a state that comes back lets the loop jump
  matrix,     // the step is linear with invariant coefficients, perhaps modulo an invariant
  leaps,      // the step is piecewise, and each run within one piece has a closed form
  backwards,  // only the last step that passes a test matters
  divisors,   // a step does nothing unless it tries a divisor of one number
  cofactors,  // a step does nothing unless its index, times a power, makes one number
};

inline Method method_of(const ir::Loop& loop) { return static_cast<Method>(loop.method); }
inline Method method_of(const ir::Expr& fold) { return static_cast<Method>(fold.index()); }
inline bool is_plain_loop(const ir::Expr& value) {
  return value.is(ir::Op::component) && method_of(value[0]) == Method::plain;
}
inline void set_method(ir::Loop& loop, Method method) { loop.method = static_cast<std::uint64_t>(method); }

}  // namespace primrec::optimize
