#pragma once

#include "runtime/real/polynomial.h"

namespace primrec::runtime::real {

// The root from `low` to `high`, exact if it is rational. Fails unless there is exactly one.
Value isolated_root(Context& context, const Polynomial& polynomial, const Value& low, const Value& high);

}  // namespace primrec::runtime::real
