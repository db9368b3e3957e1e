#pragma once

#include "compiler/optimize/simplify/simplifier.h"

// Loops that try divisors, one index for each. Each function gives null unless it can prove what the loop
// means.
namespace primrec::optimize {

// A remainder `number % divisor` in a loop, where the divisor is first + index.
struct Trial {
  Expr number;
  Expr divisor;
  Expr first;

  Expr divides() const { return equal(remainder(number, divisor), 0); }
};
std::optional<Trial> trial_in(Simplifier& simplifier, std::span<const Expr> body, const Expr& index,
                              std::span<const Expr> variables);

// Whether the scan finds anything, if that is whether a number is composite.
Expr as_compositeness(Simplifier& simplifier, const Least& least, const ir::Origin& origin);

// The result of a scan for the least factor.
Expr as_least_factor(Simplifier& simplifier, const Least& least, const ir::Origin& origin);

// For a loop that counts the divisors of a number, a lower bound on its result that is exact for a prime.
struct DivisorCount {
  Expr applies;
  Expr trivial;  // the count without the proper divisors
  Expr is_prime;
};
std::optional<DivisorCount> as_divisor_count(Simplifier& simplifier, const ir::Loop& loop);

}  // namespace primrec::optimize
