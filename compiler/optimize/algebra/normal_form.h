#pragma once

#include <unordered_map>

#include "compiler/optimize/algebra/forms.h"
#include "compiler/optimize/algebra/polynomial.h"

namespace primrec::optimize {

// Reads pure integer expressions as polynomials, and writes each polynomial in one way, so that equal means
// identical. All that it knows holds for every value of the atoms.
class NormalForm {
 public:
  // What would expand too far stays an atom. The reference lasts as long as this object.
  const Polynomial& polynomial(const Expr& expr);
  // What is at least 0 when a `less` holds, or 0 when an `equal` does.
  const Polynomial& margin(const Expr& comparison);

  // The polynomial must be an integer wherever the result is evaluated.
  Expr express(const Polynomial& polynomial);
  // For an expression whose operands are canonical. A short spelling is kept rather than expanded.
  Expr canonical(const Expr& expr);

 private:
  struct Hash {
    std::size_t operator()(const Polynomial& polynomial) const { return polynomial.hash(); }
  };

  std::optional<Polynomial> expand(const Expr& expr);
  std::optional<Polynomial> expand_power(const Expr& base, const Expr& exponent);
  std::optional<Polynomial> exact_quotient(const Expr& dividend, const Expr& divisor);
  bool is_worth_keeping(const Expr& expr);

  std::unordered_map<Expr, Polynomial> polynomials_;
  std::unordered_map<Expr, Polynomial> margins_;
  std::unordered_map<Polynomial, Expr, Hash> spellings_;
};

// About the number of nodes that it takes to write.
std::uint64_t weight(const Polynomial& polynomial);
// The terms with a positive coefficient.
Polynomial positive_part(const Polynomial& polynomial);

}  // namespace primrec::optimize
