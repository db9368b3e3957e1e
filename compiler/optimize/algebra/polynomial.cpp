#include "compiler/optimize/algebra/polynomial.h"

#include <algorithm>

namespace primrec::optimize {

bool atom_precedes(const Expr& a, const Expr& b) {
  if (a.op() != b.op()) return a.op() < b.op();
  if (a.index() != b.index()) return a.index() < b.index();
  if (a.hash() != b.hash()) return a.hash() < b.hash();
  return std::less<>()(&a.value(), &b.value());  // the nodes' addresses, should two hashes collide
}

bool monomial_precedes(const Monomial& a, const Monomial& b) {
  if (a.size() != b.size()) return a.size() > b.size();
  const auto [left, right] = std::mismatch(a.begin(), a.end(), b.begin());
  return left != a.end() && atom_precedes(*left, *right);
}

Monomial product(const Monomial& a, const Monomial& b) {
  Monomial result(a.size() + b.size());
  std::merge(a.begin(), a.end(), b.begin(), b.end(), result.begin(), atom_precedes);
  return result;
}

std::optional<Monomial> cofactor(const Monomial& whole, const Monomial& part) {
  if (!std::includes(whole.begin(), whole.end(), part.begin(), part.end(), atom_precedes)) return {};
  Monomial rest(whole.size() - part.size());
  std::set_difference(whole.begin(), whole.end(), part.begin(), part.end(), rest.begin(), atom_precedes);
  return rest;
}

Polynomial::Polynomial(Monomial atoms, const Number& coefficient) {
  if (!coefficient.is_zero()) terms_.push_back({std::move(atoms), coefficient});
}

Number Polynomial::constant_term() const {
  return !is_zero() && terms_.back().atoms.empty() ? terms_.back().coefficient : 0;
}

std::vector<Expr> Polynomial::atoms() const {
  std::vector<Expr> found;
  for (const Term& term : terms_)
    for (const Expr& atom : term.atoms)
      if (std::find(found.begin(), found.end(), atom) == found.end()) found.push_back(atom);
  return found;
}

Number Polynomial::content() const {
  Number common;
  for (const Term& term : terms_) common = gcd(common, term.coefficient);
  return common;
}

Number Polynomial::denominator() const {
  Number common = 1;
  for (const Term& term : terms_)
    if (!term.coefficient.is_integer()) common = common * (term.coefficient * common).denominator();
  return common;
}

std::uint64_t Polynomial::coefficient_bits() const {
  std::uint64_t most = 0;
  for (const Term& term : terms_) most = std::max(most, term.coefficient.bits());
  return most;
}

std::size_t Polynomial::hash() const {
  constexpr std::size_t mixer = 0x9e3779b97f4a7c15;
  std::size_t result = 0;
  for (const auto& [atoms, coefficient] : terms_) {
    result =
        result * mixer + (coefficient.value().is_small() ? coefficient.value().word() : coefficient.bits());
    for (const Expr& atom : atoms) result = result * mixer + atom.hash();
  }
  return result;
}

std::vector<Polynomial> Polynomial::coefficients_in(const Expr& atom) const {
  std::vector<Polynomial> coefficients(1);
  for (Term term : terms_) {
    const std::size_t exponent = std::erase(term.atoms, atom);
    if (coefficients.size() <= exponent) coefficients.resize(exponent + 1);
    coefficients[exponent].terms_.push_back(std::move(term));
  }
  return coefficients;
}

Polynomial Polynomial::with(const Expr& atom, const Polynomial& replacement) const {
  const std::vector<Polynomial> coefficients = coefficients_in(atom);
  Polynomial result;
  for (auto each = coefficients.rbegin(); each != coefficients.rend(); ++each)
    result = result * replacement + *each;
  return result;
}

Polynomial::Division Polynomial::divided_by(const Polynomial& divisor) const {
  constexpr int most_steps = 256;
  const Term& lead = divisor.terms_.front();
  Division result{{}, *this};
  std::size_t passed = 0;  // terms of the rest that the leading term does not divide
  for (int step = 0; step < most_steps && passed < result.rest.terms_.size(); ++step) {
    const Term& term = result.rest.terms_[passed];
    const std::optional<Monomial> atoms = cofactor(term.atoms, lead.atoms);
    const Number factor = atoms ? term.coefficient / lead.coefficient : 0;
    if (!atoms || !factor.is_integer()) {
      ++passed;
      continue;
    }
    const Polynomial part(*atoms, factor);
    result = {result.quotient + part, result.rest - part * divisor};
  }
  return result;
}

Polynomial operator+(const Polynomial& a, const Polynomial& b) {
  Polynomial sum;
  sum.terms_.reserve(a.terms_.size() + b.terms_.size());
  auto left = a.terms_.begin();
  auto right = b.terms_.begin();
  while (left != a.terms_.end() && right != b.terms_.end()) {
    if (left->atoms != right->atoms) {
      sum.terms_.push_back(monomial_precedes(left->atoms, right->atoms) ? *left++ : *right++);
      continue;
    }
    const Number coefficient = left->coefficient + right->coefficient;
    if (!coefficient.is_zero()) sum.terms_.push_back({left->atoms, coefficient});
    ++left;
    ++right;
  }
  sum.terms_.insert(sum.terms_.end(), left, a.terms_.end());
  sum.terms_.insert(sum.terms_.end(), right, b.terms_.end());
  return sum;
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  if (a.terms_.size() > b.terms_.size()) return b * a;
  Polynomial sum;
  for (const Polynomial::Term& left : a.terms_) {
    Polynomial row;
    for (const Polynomial::Term& right : b.terms_)
      row.terms_.push_back({product(left.atoms, right.atoms), left.coefficient * right.coefficient});
    sum = sum.is_zero() ? std::move(row) : sum + row;
  }
  return sum;
}

Polynomial Polynomial::scaled(const Number& factor) const {
  if (factor.is_zero()) return {};
  Polynomial result = *this;
  for (Term& term : result.terms_) term.coefficient = term.coefficient * factor;
  return result;
}

Polynomial raised(const Polynomial& base, std::size_t exponent) {
  Polynomial result = 1;
  for (std::size_t i = 0; i < exponent; ++i) result = result * base;
  return result;
}

Polynomial falling_binomial(const Polynomial& top, std::size_t count) {
  Polynomial result = 1;
  for (std::int64_t i = 0; i < static_cast<std::int64_t>(count); ++i)
    result = (result * (top - i)).scaled(Number(1) / (i + 1));
  return result;
}

}  // namespace primrec::optimize
