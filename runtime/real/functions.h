#pragma once

#include "runtime/real/ball.h"
#include "runtime/real/operation.h"

// Roots, powers and the elementary functions on balls.
namespace primrec::runtime::real {

// What to do with an argument that reaches past the closed end of a domain, as 0 ± r does for sqrt.
enum class Edge : std::uint8_t {
  examine,  // throw NeedsPrecision, marked `at_edge`
  accept,   // the lookahead has found nothing outside: use the part that is inside
};

// For `sqrt` and the operations after it.
Ball apply_function(const Arithmetic& arithmetic, Operation function, const BallView& x, Edge edge);
// The degree is an integer above 2.
Ball root(const Arithmetic& arithmetic, const BallView& x, const Value& degree, Edge edge);
Ball real_power(const Arithmetic& arithmetic, const BallView& base, const BallView& exponent, Edge edge);

// The sign of the result if exp, sinh or cosh takes x past 2^2^57, and otherwise 0.
int overflow_of(Operation function, const BallView& x);

// Reports an argument that is provably outside the function's domain.
[[noreturn]] void refuse_argument(Operation function);

}  // namespace primrec::runtime::real
