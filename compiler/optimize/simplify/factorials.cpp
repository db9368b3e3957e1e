#include <algorithm>

#include "compiler/optimize/simplify/rules.h"

namespace primrec::optimize {
namespace {

// The factorials of a polynomial that is a single term, but for those of constants.
Exprs factorials_of(const Polynomial& polynomial) {
  if (polynomial.terms().size() != 1 || polynomial.denominator() != 1) return {};
  Exprs atoms = polynomial.terms().front().atoms;
  std::erase_if(atoms, [](const Expr& atom) { return !atom.is(Op::factorial) || atom[0].is(Op::constant); });
  return atoms;
}

Expr without(Simplifier& simplifier, const Polynomial& term, const Expr& atom) {
  return simplifier.express(term.divided_by(Polynomial::of_atom(atom)).quotient);
}

}  // namespace

// n! = m! * (n - m)! * binomial(n, n - m) for 0 <= m <= n, and then m! cancels.
Expr cancel_factorials(Simplifier& simplifier, const Expr& node) {
  const Polynomial& dividend = simplifier.normal_form().polynomial(node[0]);
  const Polynomial& divisor = simplifier.normal_form().polynomial(node[1]);
  const Exprs above = factorials_of(dividend);
  const Exprs below = factorials_of(divisor);
  for (const Expr& top : above) {
    if (std::find(below.begin(), below.end(), top) != below.end())
      return simplifier.simplify(
          quotient(without(simplifier, dividend, top), without(simplifier, divisor, top)));
  }
  for (const Expr& top : above)
    for (const Expr& bottom : below) {
      const Expr& n = top[0];
      const Expr& m = bottom[0];
      if (!simplifier.refutes(less(m, 0)) || !simplifier.refutes(less(n, m))) continue;
      const Expr gap = m.is(Op::monus) && m[0] == n ? m[1] : n - m;
      const Expr rest = without(simplifier, dividend, top) * ir::make(Op::factorial, {gap});
      const Expr cancelled =
          quotient(rest * ir::make(Op::binomial, {n, gap}), without(simplifier, divisor, bottom));
      // Where the gap exceeds n, m is 0 and m! is 1.
      return simplifier.simplify(
          select(less(n, gap), quotient(node[0], without(simplifier, divisor, bottom)), cancelled));
    }
  return {};
}

Expr simplify_binomial(Simplifier& simplifier, const Expr& node) {
  constexpr std::int64_t highest_degree = 4;
  const std::optional<Number> count = number_of(node[1]);
  if (!count || !count->within(0, highest_degree) || !simplifier.refutes(less(node[0], 0))) return node;
  const Polynomial& top = simplifier.normal_form().polynomial(node[0]);
  if (top.degree() != 1 || top.terms().size() > 2) return node;
  return simplifier.express(falling_binomial(top, static_cast<std::size_t>(count->small())));
}

}  // namespace primrec::optimize
