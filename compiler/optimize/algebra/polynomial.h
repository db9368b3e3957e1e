#pragma once

#include <optional>
#include <vector>

#include "compiler/ir/expr.h"
#include "compiler/optimize/algebra/number.h"

namespace primrec::optimize {

using ir::Expr;

// A product of atoms, sorted, each as often as its exponent. An atom is any integer expression.
using Monomial = std::vector<Expr>;

// Total, and the same in every run: parameters and variables come in the order of their indices.
bool atom_precedes(const Expr& a, const Expr& b);
// Higher degrees first; multiplying both by one monomial keeps the order.
bool monomial_precedes(const Monomial& a, const Monomial& b);
Monomial product(const Monomial& a, const Monomial& b);

class Polynomial {
 public:
  struct Term {
    Monomial atoms;
    Number coefficient;
    bool operator==(const Term& other) const = default;
  };
  struct Division;

  Polynomial() = default;
  Polynomial(const Number& constant) : Polynomial({}, constant) {}
  Polynomial(std::int64_t constant) : Polynomial(Number(constant)) {}
  Polynomial(Monomial atoms, const Number& coefficient);
  static Polynomial of_atom(const Expr& atom) { return {{atom}, 1}; }

  // The leading term is first and the constant last. No coefficient is 0.
  const std::vector<Term>& terms() const { return terms_; }
  bool is_zero() const { return terms_.empty(); }
  bool is_constant() const { return degree() == 0; }
  Number constant_term() const;
  std::size_t degree() const { return is_zero() ? 0 : terms_.front().atoms.size(); }
  std::vector<Expr> atoms() const;
  // The gcd of the coefficients. Dividing by it leaves coprime integers.
  Number content() const;
  Number denominator() const;
  std::uint64_t coefficient_bits() const;
  std::size_t hash() const;

  // Element d multiplies atom^d. There is always at least one.
  std::vector<Polynomial> coefficients_in(const Expr& atom) const;
  Polynomial with(const Expr& atom, const Polynomial& replacement) const;
  // this = divisor * quotient + rest, where the quotient has integer coefficients.
  Division divided_by(const Polynomial& divisor) const;

  bool operator==(const Polynomial& other) const = default;
  friend Polynomial operator+(const Polynomial& a, const Polynomial& b);
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b);
  friend Polynomial operator-(const Polynomial& a, const Polynomial& b) { return a + -b; }
  Polynomial operator-() const { return scaled(-1); }
  Polynomial scaled(const Number& factor) const;

 private:
  std::vector<Term> terms_;
};

struct Polynomial::Division {
  Polynomial quotient;
  Polynomial rest;
};

Polynomial raised(const Polynomial& base, std::size_t exponent);
// The polynomial in `top` that is binomial(top, count) on the naturals.
Polynomial falling_binomial(const Polynomial& top, std::size_t count);
// What is left of `whole` without the atoms of `part`, if it has them all.
std::optional<Monomial> cofactor(const Monomial& whole, const Monomial& part);

}  // namespace primrec::optimize
