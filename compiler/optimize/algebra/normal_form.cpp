#include "compiler/optimize/algebra/normal_form.h"

#include <algorithm>

#include "runtime/support/stack.h"

namespace primrec::optimize {
namespace {

constexpr std::size_t most_terms = 96;
constexpr std::size_t most_term_products = 600;
constexpr std::int64_t highest_degree = 64;
constexpr std::uint64_t most_coefficient_bits = 1 << 15;

std::optional<Polynomial> bounded_product(const Polynomial& a, const Polynomial& b) {
  if (a.terms().size() * b.terms().size() > most_term_products) return {};
  if (a.degree() + b.degree() > highest_degree) return {};
  if (a.coefficient_bits() + b.coefficient_bits() > most_coefficient_bits) return {};
  return a * b;
}

std::optional<Polynomial> bounded_power(const Polynomial& base, const Number& exponent) {
  if (!exponent.within(0, highest_degree)) return {};
  std::optional<Polynomial> result = 1;
  for (std::int64_t i = 0; result && i < exponent.small(); ++i) result = bounded_product(*result, base);
  return result;
}

// A polynomial of degree d in x, or in b^x, obeys a monic integer recurrence of order d + 1 in x. So it is an
// integer everywhere if it is one at x = 0..d.
bool is_integer_valued(const Polynomial& polynomial, int& budget) {
  Polynomial fractional;
  for (const auto& [atoms, coefficient] : polynomial.terms())
    if (!coefficient.is_integer()) fractional = fractional + Polynomial(atoms, coefficient);
  if (fractional.is_constant()) return fractional.is_zero();
  const Expr atom = fractional.terms().front().atoms.front();
  const std::optional<Number> base = atom.is(Op::power) ? number_of(atom[0]) : std::nullopt;
  const auto points = static_cast<std::int64_t>(fractional.coefficients_in(atom).size());
  for (std::int64_t x = 0; x < points; ++x) {
    const Number value = base && base->bits() <= 256 ? raised(*base, x) : x;
    if (--budget < 0 || !is_integer_valued(fractional.with(atom, value), budget)) return false;
  }
  return true;
}

Expr write_monomial(const Monomial& atoms) {
  Expr result;
  for (auto first = atoms.begin(); first != atoms.end();) {
    const std::int64_t exponent = std::count(first, atoms.end(), *first);
    const Expr factor = exponent == 1   ? *first
                        : exponent == 2 ? *first * *first
                                        : natural_power(*first, exponent);
    result = result ? result * factor : factor;
    first += exponent;
  }
  return result;
}

Expr write_term(const Polynomial::Term& term) {
  if (term.atoms.empty()) return Operand(term.coefficient);
  const Expr atoms = write_monomial(term.atoms);
  return term.coefficient == 1 ? atoms : times(term.coefficient, atoms);
}

Expr write_sum(const Polynomial& polynomial) {
  Expr sum;
  for (const Polynomial::Term& term : polynomial.terms())
    if (term.coefficient > 0) sum = sum ? sum + write_term(term) : write_term(term);
  if (!sum) sum = Operand(0);
  for (const auto& [atoms, coefficient] : polynomial.terms())
    if (coefficient < 0) sum = sum - write_term({atoms, -coefficient});
  return sum;
}

// The atom that most terms have, if two do.
Expr commonest_atom(const Polynomial& polynomial) {
  Expr best;
  std::size_t most = 1;
  for (const Expr& atom : polynomial.atoms()) {
    std::size_t count = 0;
    for (const Polynomial::Term& term : polynomial.terms())
      count += std::find(term.atoms.begin(), term.atoms.end(), atom) != term.atoms.end();
    if (count > most) best = atom;
    most = std::max(most, count);
  }
  return best;
}

// Horner's rule, for integer coefficients.
Expr write(const Polynomial& polynomial) {
  if (polynomial.is_constant()) return Operand(polynomial.constant_term());
  const Expr atom = polynomial.degree() > 1 ? commonest_atom(polynomial) : Expr();
  if (!atom) return write_sum(polynomial);
  const auto [factor, rest] = polynomial.divided_by(Polynomial::of_atom(atom));
  if (positive_part(factor).is_zero()) return write(rest) - atom * write(-factor);
  const Expr head = atom * write(factor);
  if (rest.is_zero()) return head;
  return positive_part(rest).is_zero() ? head - write(-rest) : head + write(rest);
}

}  // namespace

std::uint64_t weight(const Polynomial& polynomial) {
  constexpr std::uint64_t huge = std::uint64_t{1} << 40;
  std::uint64_t total = 0;
  for (const auto& [atoms, coefficient] : polynomial.terms()) {
    if (atoms.empty() || abs(coefficient) != 1) total += 2;
    for (const Expr& atom : atoms) total += std::min(atom.size(), huge) + 1;
  }
  return total;
}

Polynomial positive_part(const Polynomial& polynomial) {
  Polynomial part;
  for (const auto& [atoms, coefficient] : polynomial.terms())
    if (coefficient > 0) part = part + Polynomial(atoms, coefficient);
  return part;
}

const Polynomial& NormalForm::polynomial(const Expr& expr) {
  if (const auto found = polynomials_.find(expr); found != polynomials_.end()) return found->second;
  std::optional<Polynomial> expanded = with_stack([&] { return expand(expr); });
  if (!expanded || expanded->terms().size() > most_terms) expanded = Polynomial::of_atom(expr);
  return polynomials_.emplace(expr, std::move(*expanded)).first->second;
}

const Polynomial& NormalForm::margin(const Expr& comparison) {
  if (const auto found = margins_.find(comparison); found != margins_.end()) return found->second;
  Polynomial difference = polynomial(comparison[1]) - polynomial(comparison[0]);
  if (comparison.is(Op::less)) difference = difference - 1;
  return margins_.emplace(comparison, std::move(difference)).first->second;
}

std::optional<Polynomial> NormalForm::expand(const Expr& expr) {
  if (!is_pure_integer(expr) || !all_pure_integers(expr.operands())) return {};
  switch (expr.op()) {
    case Op::constant: return Polynomial(Number::of(expr.value()));
    case Op::add: return polynomial(expr[0]) + polynomial(expr[1]);
    case Op::subtract: return polynomial(expr[0]) - polynomial(expr[1]);
    case Op::multiply: return bounded_product(polynomial(expr[0]), polynomial(expr[1]));
    case Op::power: return expand_power(expr[0], expr[1]);
    case Op::quotient: return exact_quotient(expr[0], expr[1]);
    default: return {};
  }
}

// b^(2x + y + 3) = (b^x)^2 * b^y * b^3, when every part of the exponent is a natural.
std::optional<Polynomial> NormalForm::expand_power(const Expr& base, const Expr& exponent) {
  if (base.is_constant(-1)) return Polynomial(1) - polynomial(remainder(exponent, 2)).scaled(2);
  std::optional<Polynomial> result = 1;
  for (const auto& [atoms, coefficient] : polynomial(exponent).terms()) {
    const Expr part = write_monomial(atoms);
    if (part && part.type() != Type::nat) return {};
    const std::optional<Polynomial> factor =
        bounded_power(part ? Polynomial::of_atom(natural_power(base, part)) : polynomial(base), coefficient);
    result = factor ? bounded_product(*result, *factor) : std::nullopt;
    if (!result) break;
  }
  return result;
}

std::optional<Polynomial> NormalForm::exact_quotient(const Expr& dividend, const Expr& divisor) {
  const std::optional<Number> constant = number_of(divisor);
  if (!constant || constant->is_zero()) return {};
  Polynomial result = polynomial(dividend).scaled(Number(1) / *constant);
  int budget = 400;
  if (!is_integer_valued(result, budget)) return {};
  return result;
}

Expr NormalForm::express(const Polynomial& polynomial) {
  if (const auto found = spellings_.find(polynomial); found != spellings_.end()) return found->second;
  const Number denominator = polynomial.denominator();
  Expr spelling =
      denominator == 1 ? write(polynomial) : quotient(write(polynomial.scaled(denominator)), denominator);
  spellings_.emplace(polynomial, spelling);
  return spelling;
}

Expr NormalForm::canonical(const Expr& expr) {
  const Polynomial& meaning = polynomial(expr);
  if (const auto found = spellings_.find(meaning); found != spellings_.end()) return found->second;
  if (!is_worth_keeping(expr)) return express(meaning);
  spellings_.emplace(meaning, expr);
  return expr;
}

// A spelling must not mention what has cancelled out, or it would seem to depend on it.
bool NormalForm::is_worth_keeping(const Expr& expr) {
  const Polynomial& meaning = polynomial(expr);
  if (meaning.is_constant()) return false;
  const std::vector<Expr> atoms = meaning.atoms();
  if (atoms.front() == expr) return true;
  if (expr.is(Op::power) && !expr[1].is(Op::constant)) return true;
  if (meaning.degree() == 1 && meaning.denominator() == 1 && expr.size() + 1 >= weight(meaning)) return false;
  if (expr.is(Op::multiply) && expr.size() == 3) return false;
  for (const Expr& operand : expr.operands())
    for (const Expr& atom : polynomial(operand).atoms())
      if (std::find(atoms.begin(), atoms.end(), atom) == atoms.end()) return false;
  return expr.size() < weight(meaning);
}

}  // namespace primrec::optimize
