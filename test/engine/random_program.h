#pragma once

#include <gmpxx.h>

#include <random>

#include "compiler/ir/expr.h"

namespace primrec::test {

// Random integer programs, with shared nodes, nested loops, calls and constants at the edges of machine
// words.
class RandomProgram {
 public:
  explicit RandomProgram(std::uint64_t seed) : random_(seed) {}

  ir::Function function(const std::vector<ir::Type>& parameters, int depth);
  // Of one natural, with values from 0 to 2.
  ir::Function digit_function(int depth);
  // The same, with loops that differ from digit to digit, and no values that outgrow a word.
  ir::Function tame_digit_function();
  // Small, or next to 2^30, 2^31, 2^32, 2^62, 2^63, 2^64 or 2^128.
  mpz_class edge_value(ir::Type type);

  // Of two naturals: the least index, below the first, that passes a test which is false for a while.
  ir::Function long_search();

 private:
  using Scope = std::vector<ir::Expr>;

  std::uint64_t below(std::uint64_t bound) { return random_() % bound; }
  ir::Expr constant(ir::Type type);
  ir::Expr expression(Scope& scope, int depth);
  ir::Expr operation(Scope& scope, int depth);
  ir::Expr natural_below(Scope& scope, int depth, std::int64_t bound);
  ir::Expr tame(const Scope& scope, int depth);
  ir::Expr seldom_true(const Scope& scope, const ir::Expr& index);
  ir::Expr fold(Scope& scope, int depth);

  std::mt19937_64 random_;
};

ir::Value to_value(const mpz_class& integer);

}  // namespace primrec::test
