// An equation b^e * (slope * i + offset) = n, whatever e is, holds for at most one index i for each power of
// b that divides n. A loop that waits for it, as the inverse of the pairing 2^x (2y + 1) does, tries only
// those.

#include "compiler/optimize/loops/trend.h"
#include "compiler/optimize/methods/methods.h"
#include "compiler/optimize/methods/selection.h"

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

std::optional<Equation> awaited_equation(const ir::Loop& loop) {
  constexpr std::int64_t fuel = 4000;
  if (loop.stop && !is_pure(loop.stop)) return {};
  Simplifier simplifier(fuel);
  for (const Expr& node : ir::post_order(loop.next)) {
    std::optional<Equation> equation = as_equation(simplifier, loop, node);
    if (!equation) continue;
    const Expr holds = either(equation->test, equal(equation->cofactor, equation->product));
    if (does_nothing(simplifier, loop, negation(holds))) return equation;
  }
  return {};
}

// The highest power first, so that the indices rise.
Selection powers_of(const ir::Loop& loop, const Equation& equation) {
  const Expr highest = ir::make(Op::ilog, {Operand(equation.base), equation.product});
  const Expr step = ir::fresh_variable(Type::nat);
  const Expr power = natural_power(equation.base, highest - step);
  const Expr index =
      quotient(quotient(equation.product, power) - replace(equation.cofactor, loop.index, 0), equation.slope);
  const Expr fits = equal(power * replace(equation.cofactor, loop.index, index), equation.product);
  return {plus(highest, 1), step, index, fits};
}

}  // namespace

bool acts_only_at_cofactors(const ir::Loop& loop) { return awaited_equation(loop).has_value(); }

Exprs expand_cofactors(const ir::Loop& loop) {
  const Exprs plain = components_of(ir::close(loop));
  const std::optional<Equation> equation = awaited_equation(loop);
  return equation ? after_selected_steps(loop, powers_of(loop, *equation), less(0, equation->product), plain)
                  : plain;
}

}  // namespace primrec::optimize
