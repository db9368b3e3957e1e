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

// A root of 0 ± r needs the degree times as many bits as it gives.
inline constexpr std::int64_t largest_degree_at_zero = 1024;

inline bool is_odd(const Value& integer) { return mpz_tstbit(IntegerView(integer), 0) != 0; }

// For `sqrt` and the operations after it.
Ball apply_function(const Arithmetic& arithmetic, Operation function, const BallView& x, Edge edge);
// The degree is an integer above 2.
Ball root(const Arithmetic& arithmetic, const BallView& x, const Value& degree, Edge edge);
Ball real_power(const Arithmetic& arithmetic, const BallView& base, const BallView& exponent, Edge edge);
// The exponent is a fraction in lowest terms.
Ball rational_power(const Arithmetic& arithmetic, const BallView& base, const Value& exponent, Edge edge);

// Reports an argument that is provably outside the function's domain.
[[noreturn]] void refuse_argument(Operation function);

}  // namespace primrec::runtime::real
