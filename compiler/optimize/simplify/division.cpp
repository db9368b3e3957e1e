#include <algorithm>

#include "compiler/optimize/simplify/rules.h"

namespace primrec::optimize {
namespace {

using Division = Polynomial::Division;

bool is_integer_division(const Expr& atom, Op op) {
  return atom.is(op) && all_pure_integers(atom.operands());
}

// Finds multiples of the divisor in the dividend: (y * q + r) // y = q + r // y, and the remainder ignores q.
class Divider {
 public:
  Divider(Simplifier& simplifier, const Expr& divisor)
      : simplifier_(simplifier), divisor_(divisor), polynomial_(simplifier.polynomial(divisor)) {}

  Division split(const Polynomial& dividend) {
    Division best{0, dividend};
    for (const Polynomial& spelling : {dividend, without_remainders(dividend)}) {
      const Division candidate =
          polynomial_.is_constant() ? split_by_constant(spelling) : spelling.divided_by(polynomial_);
      if (weight(candidate.rest) < weight(best.rest) || (polynomial_.is_constant() && spelling == dividend))
        best = candidate;
    }
    return best;
  }

  // rest // divisor, if the facts leave it one value.
  std::optional<std::int64_t> known_quotient(const Polynomial& rest) {
    if (rest.is_zero()) return 0;
    const Expr value = simplifier_.express(rest);
    const auto at_least = [&](std::int64_t multiple) {
      return simplifier_.rules_out(less(value, times(multiple, divisor_)), true);
    };
    const auto below = [&](std::int64_t multiple) {
      return simplifier_.rules_out(less(value, times(multiple, divisor_)), false);
    };
    if (!below(2)) return {};
    for (const std::int64_t multiple : {0, 1, -1})
      if (at_least(multiple) && below(multiple + 1)) return multiple;
    return {};
  }

 private:
  Polynomial without_remainders(Polynomial dividend) {
    for (const Expr& atom : dividend.atoms())
      if (is_integer_division(atom, Op::remainder) && atom[1] == divisor_ &&
          dividend.coefficients_in(atom).size() == 2)
        dividend = dividend.with(
            atom, simplifier_.normal_form().polynomial(atom[0] - divisor_ * quotient(atom[0], divisor_)));
    return dividend;
  }

  Division split_by_constant(const Polynomial& dividend) {
    const Number divisor = polynomial_.constant_term();
    Division result = dividend.divided_by(polynomial_);
    if (const Number constant = result.rest.constant_term(); abs(constant) >= abs(divisor)) {
      const Number whole = floor_quotient(constant, divisor);
      result = {result.quotient + whole, result.rest - whole * divisor};
    }
    // Terms may be divisible together, as x * x + x is by 2.
    Polynomial smooth;
    for (const auto& [atoms, coefficient] : result.rest.terms())
      if (!atoms.empty() && std::none_of(atoms.begin(), atoms.end(), is_branching))
        smooth = smooth + Polynomial(atoms, coefficient);
    const Polynomial share = smooth.scaled(Number(1) / divisor);
    if (smooth.degree() > 1 && simplifier_.normal_form().polynomial(simplifier_.express(share)) == share)
      result = {result.quotient + share, result.rest - smooth};
    return result;
  }

  Simplifier& simplifier_;
  Expr divisor_;
  Polynomial polynomial_;
};

// For a positive constant divisor: (g * a + c) // (g * d) = (a + c // g) // d, and (a // b + c) // d =
// (a + b * c) // (b * d).
Expr quotient_by_constant(Simplifier& simplifier, const Polynomial& dividend, const Number& divisor) {
  const Number constant = dividend.constant_term();
  const Polynomial variable = dividend - constant;
  if (const Number common = gcd(variable.content(), divisor); common.is_integer() && common > 1) {
    const Polynomial reduced = variable.scaled(Number(1) / common) + floor_quotient(constant, common);
    return simplifier.simplify(quotient(simplifier.express(reduced), divisor / common));
  }
  const Exprs atoms = variable.atoms();
  if (atoms.size() == 1 && variable == Polynomial::of_atom(atoms[0]) &&
      is_integer_division(atoms[0], Op::quotient))
    if (const std::optional<Number> inner = number_of(atoms[0][1]);
        inner && *inner > 0 && inner->bits() < 1024)
      return simplifier.simplify(quotient(plus(atoms[0][0], *inner * constant), *inner * divisor));
  return quotient(simplifier.express(dividend), divisor);
}

// x % (a * b) // a = x // a % b for naturals a and b. The second is how the other rules know a digit.
Expr as_digit(Simplifier& simplifier, const Expr& node) {
  if (!is_integer_division(node[0], Op::remainder) || !is_steep(node[1])) return {};
  NormalForm& normal_form = simplifier.normal_form();
  const auto [factor, rest] = normal_form.polynomial(node[0][1]).divided_by(normal_form.polynomial(node[1]));
  if (!rest.is_zero() || node[1].type() != Type::nat || simplifier.express(factor).type() != Type::nat)
    return {};
  return simplifier.simplify(remainder(quotient(node[0][0], node[1]), simplifier.express(factor)));
}

}  // namespace

Polynomial fuse_remainders(Simplifier& simplifier, Polynomial polynomial) {
  NormalForm& normal_form = simplifier.normal_form();
  if (polynomial.terms().size() < 2) return polynomial;
  for (const Expr& atom : polynomial.atoms()) {
    if (!is_integer_division(atom, Op::quotient)) continue;
    const std::vector<Polynomial> parts = polynomial.coefficients_in(atom);
    if (parts.size() != 2 || normal_form.polynomial(atom[1]).is_zero()) continue;
    const auto [factor, rest] = parts[1].divided_by(normal_form.polynomial(atom[1]));
    if (!rest.is_zero()) continue;
    Polynomial fused = parts[0] + factor * normal_form.polynomial(atom[0] - remainder(atom[0], atom[1]));
    if (weight(fused) < weight(polynomial)) polynomial = std::move(fused);
  }
  return polynomial;
}

Expr simplify_ring_operation(Simplifier& simplifier, const Expr& node) {
  NormalForm& normal_form = simplifier.normal_form();
  const Polynomial& written = normal_form.polynomial(node);
  const Polynomial fused = fuse_remainders(simplifier, written);
  return fused == written ? normal_form.canonical(node) : normal_form.express(fused);
}

Expr simplify_division(Simplifier& simplifier, const Expr& node) {
  NormalForm& normal_form = simplifier.normal_form();
  const Expr& divisor = node[1];
  const bool wants_quotient = node.is(Op::quotient);
  if (divisor.is_constant(0) || node[0].is_constant(0)) return wants_quotient ? Operand(0) : node[0];
  if (wants_quotient && normal_form.polynomial(node) != Polynomial::of_atom(node))
    return normal_form.canonical(node);
  if (!wants_quotient && node[0].is(Op::remainder) && node[0][1] == divisor) return node[0];
  if (normal_form.polynomial(divisor).is_zero()) return node;

  if (wants_quotient)
    for (const auto rule : {as_digit, cancel_factorials})
      if (Expr result = rule(simplifier, node)) return result;

  Divider divider(simplifier, divisor);
  const Polynomial& dividend = normal_form.polynomial(node[0]);
  const auto [whole, rest] = divider.split(dividend);
  if (wants_quotient && !whole.is_zero() && !simplifier.refutes(equal(divisor, 0))) return node;
  if (const std::optional<std::int64_t> more = divider.known_quotient(rest))
    return simplifier.express(wants_quotient ? whole + *more
                                             : rest - normal_form.polynomial(divisor).scaled(*more));
  if (!wants_quotient) {
    const Expr reduced = remainder(simplifier.express(rest), divisor);
    return reduced.size() <= node.size() ? fold_constants(reduced) : node;
  }
  const std::optional<Number> constant = number_of(divisor);
  const Expr part = constant && *constant > 0 ? quotient_by_constant(simplifier, rest, *constant)
                                              : quotient(simplifier.express(rest), divisor);
  return simplifier.express(
      whole + normal_form.polynomial(fold_constants(part).is(Op::constant) ? fold_constants(part) : part));
}

}  // namespace primrec::optimize
