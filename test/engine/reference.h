#pragma once

#include <gmpxx.h>

#include <vector>

#include "compiler/ir/expr.h"

namespace primrec::test {

// The meaning of the integer part of the IR, by plain recursion on GMP. Throws TooCostly rather than run
// long.
mpz_class reference_value(const ir::Function& function, const std::vector<mpz_class>& arguments);

struct TooCostly {};

}  // namespace primrec::test
