// An equation b^e * (slope * i + offset) = n, whatever e is, holds for at most one index i for each power of
// b that divides n. A loop that waits for it, as the inverse of the pairing 2^x (2y + 1) does, tries only
// those.

#include "compiler/optimize/loops/ladder.h"
#include "compiler/optimize/loops/trend.h"

namespace primrec::optimize {
namespace {

struct Equation {
  Expr test;
  Number base;
  Expr cofactor;  // slope * i + offset
  Number slope;
  Expr product;
};

std::optional<Equation> as_equation(Simplifier& simplifier, const ir::Loop& loop, const Expr& test) {
  if (!test.is(Op::equal) || !is_comparison(test)) return {};
  const Exprs variables = variables_of(loop);
  const Polynomial& margin = simplifier.normal_form().margin(test);
  for (const Expr& atom : margin.atoms()) {
    const Number base = atom.is(Op::power) ? number_of(atom[0]).value_or(0) : 0;
    const std::vector<Polynomial> parts = margin.coefficients_in(atom);
    if (base < 2 || parts.size() != 2 || margin.denominator() != 1) continue;
    const std::int64_t sign = parts[1].terms().front().coefficient.sign();
    Polynomial cofactor = parts[1].scaled(sign);
    while ((cofactor.content() / base).is_integer()) cofactor = cofactor.scaled(Number(1) / base);
    const Expr product = simplifier.express(parts[0].scaled(-sign));
    if (cofactor.degree() == 1 && cofactor.atoms() == Exprs{loop.index} &&
        !depends_on_any(product, variables))
      return Equation{test, base, simplifier.express(cofactor), cofactor.terms().front().coefficient,
                      product};
  }
  return {};
}

// The highest power first, so that the indices rise.
ir::Loop over_powers(const ir::Loop& loop, const Equation& equation) {
  const Expr highest = ir::make(Op::ilog, {Operand(equation.base), equation.product});
  const Expr step = ir::fresh_variable(Type::nat);
  const Expr power = natural_power(equation.base, highest - step);
  const Expr index =
      quotient(quotient(equation.product, power) - replace(equation.cofactor, loop.index, 0), equation.slope);
  const Expr fits = equal(power * replace(equation.cofactor, loop.index, index), equation.product);
  return restricted_to(loop, {plus(highest, 1), step, index, fits});
}

}  // namespace

Solution solve_power_equation(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  for (const Expr& node : ir::post_order(loop.next)) {
    const std::optional<Equation> equation = as_equation(simplifier, loop, node);
    if (!equation || simplifier.refutes(less(ir::make(Op::bitlength, {equation->product}), loop.count)))
      continue;
    const Expr holds = either(equation->test, equal(equation->cofactor, equation->product));
    if (!does_nothing(simplifier, loop, negation(holds)) || !inquiry.confirms(less(0, equation->product)))
      return {};
    return components_of(ir::close(over_powers(loop, *equation)));
  }
  return {};
}

}  // namespace primrec::optimize
