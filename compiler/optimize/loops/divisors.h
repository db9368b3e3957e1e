#pragma once

#include "compiler/optimize/simplify/simplifier.h"

// Loops that try divisors, one index for each. Each function gives null unless it can prove what the loop
// means.
namespace primrec::optimize {

// Whether the scan finds anything, if that is whether a number is composite.
Expr as_compositeness(Simplifier& simplifier, const Least& least);

// The result of a scan up for the least proper factor, or down for the greatest common divisor.
Expr as_divisor_search(Simplifier& simplifier, const Least& least, const ir::Origin& origin);

// For a loop that counts the divisors of a number, a lower bound on its result that is exact for a prime.
struct DivisorCount {
  Expr applies;
  Expr trivial;  // the count without the proper divisors
  Expr is_prime;
};
std::optional<DivisorCount> as_divisor_count(Simplifier& simplifier, const ir::Loop& loop);

}  // namespace primrec::optimize
