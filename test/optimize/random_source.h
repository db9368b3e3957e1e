#pragma once

#include "test/optimize/harness.h"

namespace primrec::test {

// Each defines f(x, y), in the manner of the programs that the optimiser's rules are for.
std::string random_formula(Random& random);
std::string random_loop(Random& random);

// Loops over divisors, multiples, digits and pairs.
std::string random_number_theory(Random& random);

}  // namespace primrec::test
