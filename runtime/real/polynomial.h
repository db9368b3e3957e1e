#pragma once

#include <vector>

#include "runtime/exact/closure.h"

namespace primrec::runtime::real {

// Integer coefficients from the constant up, the last not 0. Only roots matter here, so a result may be off
// by a positive factor.
using Polynomial = std::vector<Value>;

// The polynomial that a function of one rational is, given a bound on its degree.
Polynomial interpolate(Context& context, const Closure& function, std::uint64_t degree);
Polynomial derivative(Context& context, const Polynomial& polynomial);
// The same roots, each once. The degree is at least 1.
Polynomial square_free(Context& context, const Polynomial& polynomial);

int sign_at(Context& context, const Polynomial& polynomial, const Value& point);
// Of a square-free polynomial, with both ends included.
std::int64_t count_roots(Context& context, const Polynomial& polynomial, const Value& low, const Value& high);

}  // namespace primrec::runtime::real
