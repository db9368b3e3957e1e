#include "compiler/optimize/simplify/rules.h"

namespace primrec::optimize {
namespace {

Number folded(Op op, Exprs constants) {
  return number_of(fold_constants(ir::make(op, std::move(constants)))).value_or(0);
}

std::optional<Polynomial::Term> square_root(const Polynomial::Term& term) {
  const auto root = [](const Number& integer) { return folded(Op::isqrt, {Operand(integer)}); };
  const Number below = root(term.coefficient.denominator());
  if (term.coefficient < 0 || below.is_zero()) return {};
  Polynomial::Term result{{}, root(term.coefficient.numerator()) / below};
  for (std::size_t i = 0; i < term.atoms.size(); i += 2) result.atoms.push_back(term.atoms[i]);
  if (product(result.atoms, result.atoms) != term.atoms) return {};
  if (result.coefficient * result.coefficient != term.coefficient) return {};
  return result;
}

// The polynomial whose square agrees with this one in the most leading terms, with its constant rounded down.
std::optional<Polynomial> approximate_root(const Polynomial& square) {
  constexpr int most_terms = 24;
  const std::optional<Polynomial::Term> lead = square_root(square.terms().front());
  if (!lead) return {};
  Polynomial root(lead->atoms, lead->coefficient);
  Polynomial rest = square - root * root;
  for (int i = 0; i < most_terms && !rest.is_zero(); ++i) {
    const std::optional<Monomial> atoms = cofactor(rest.terms().front().atoms, lead->atoms);
    if (!atoms) break;
    const Number coefficient = rest.terms().front().coefficient / (lead->coefficient * 2);
    if (atoms->empty()) return root + floor_quotient(coefficient, 1);
    const Polynomial term(*atoms, coefficient);
    rest = rest - term * (root.scaled(2) + term);
    root = root + term;
  }
  if (rest.degree() > root.degree()) return {};
  return root;
}

}  // namespace

Expr simplify_power(Simplifier& simplifier, const Expr& node) {
  if (node[0].is_constant(1)) return node[0];
  if (node[0].is_constant(0)) return simplifier.simplify(equal(node[1], 0));
  if (node[1].is_constant(1)) return node[0];
  return simplifier.normal_form().canonical(node);
}

// Guesses the root from the leading terms, and proves the guess right to within 1. This is what undoes a
// pairing.
Expr simplify_square_root(Simplifier& simplifier, const Expr& node) {
  const Polynomial& square = simplifier.polynomial(node[0]);
  const std::optional<Polynomial> guess = square.degree() >= 2 ? approximate_root(square) : std::nullopt;
  if (!guess) return node;
  for (std::int64_t lowered = 0; lowered < 4; ++lowered) {
    const Expr root = simplifier.express(*guess - lowered);
    const auto exceeds = [&](std::int64_t step) {
      return less(node[0], plus(root, step) * plus(root, step));
    };
    if (!simplifier.refutes(exceeds(0)) || !simplifier.refutes(less(root, 0))) continue;
    return simplifier.proves(exceeds(2)) ? simplifier.simplify(root + negation(exceeds(1))) : node;
  }
  return node;
}

// ilog(b, c * b^e + lower terms) is e + ilog(b, c), or one less, if the bounds can be proved.
Expr simplify_logarithm(Simplifier& simplifier, const Expr& node) {
  const std::optional<Number> base = number_of(node[0]);
  if (!base) return node;
  if (*base < 2) return Operand(0);
  if (simplifier.proves(less(node[1], *base))) return Operand(0);
  for (const auto& [atoms, coefficient] : simplifier.polynomial(node[1]).terms()) {
    if (atoms.size() != 1 || !atoms[0].is(Op::power) || atoms[0][0] != node[0] || coefficient < 1) continue;
    const Number guess = folded(Op::ilog, {node[0], Operand(floor_quotient(coefficient, 1))});
    for (const Number& extra : {guess, guess - 1}) {
      const Expr scaled = times(*base, node[1]);
      const Expr floor = times(raised(*base, extra.small() + 1), atoms[0]);
      if (simplifier.proves(less(0, node[1])) && simplifier.refutes(less(scaled, floor)) &&
          simplifier.proves(less(scaled, times(*base, floor))))
        return simplifier.simplify(plus(atoms[0][1], extra));
    }
  }
  return node;
}

}  // namespace primrec::optimize
