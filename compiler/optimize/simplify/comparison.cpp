#include "compiler/optimize/simplify/rules.h"

namespace primrec::optimize {
namespace {

constexpr std::uint64_t largest_boolean = 2000;

// The same condition with coprime coefficients, or a constant margin if rounding settles it.
Polynomial reduced_margin(const Polynomial& margin, Op op) {
  const Number constant = margin.constant_term();
  const Polynomial variable = margin - constant;
  if (variable.is_zero()) return margin;
  Number scale = Number(1) / variable.content();
  if (op == Op::less) return variable.scaled(scale) + floor_quotient(constant * scale, 1);
  if (variable.terms().front().coefficient < 0) scale = -scale;
  return (constant * scale).is_integer() ? margin.scaled(scale) : 1;
}

bool holds(const Polynomial& constant_margin, Op op) {
  return op == Op::less ? constant_margin.constant_term() >= 0 : constant_margin.is_zero();
}

Expr write_comparison(Simplifier& simplifier, Op op, const Polynomial& margin) {
  if (op == Op::equal)
    return equal(simplifier.express(positive_part(margin)), simplifier.express(positive_part(-margin)));
  const Polynomial excess = margin + 1;
  const Expr low = simplifier.express(positive_part(-excess));
  const Expr high = simplifier.express(positive_part(excess));
  return high.is_constant(1) && low.type() == Type::nat ? equal(low, 0) : less(low, high);
}

// A condition on a truth value is that value, its opposite, or a constant.
Expr compare_boolean(Simplifier& simplifier, Op op, const Polynomial& margin, const Expr& atom) {
  const bool if_true = holds(margin.with(atom, 1), op);
  if (if_true == holds(margin.with(atom, 0), op)) return Operand(if_true);
  if (if_true) return atom;
  bool truth = false;
  const Expr inner = without_negations(atom, truth);
  if (truth) return inner;
  if (!is_comparison(inner)) return equal(inner, 0);
  if (inner.is(Op::less)) return simplifier.simplify(at_most(inner[1], inner[0]));
  return inner[1].is_constant(0) && inner[0].type() == Type::nat ? less(0, inner[0]) : equal(inner, 0);
}

// x % y reaches y - 1 exactly when y divides x + 1.
Expr as_divisibility(Simplifier& simplifier, Op op, const Polynomial& margin) {
  for (const Expr& atom : margin.atoms()) {
    if (!atom.is(Op::remainder) || atom[1].is(Op::constant) || !all_pure_integers(atom.operands())) continue;
    const Polynomial gap = Polynomial::of_atom(atom) + 1 - simplifier.polynomial(atom[1]);
    const bool reaches = margin == gap || (op == Op::equal && margin == -gap);
    if (!reaches && !(op == Op::less && margin == -gap - 1)) continue;
    if (!simplifier.proves(less(0, atom[1]))) break;
    const Expr rest = simplifier.simplify(remainder(plus(atom[0], 1), atom[1]));
    return reaches ? equal(rest, 0) : less(0, rest);
  }
  return {};
}

// A positive factor of both sides changes no comparison.
Polynomial without_positive_factors(Simplifier& simplifier, const Polynomial& margin, Op op) {
  const std::int64_t strictness = op == Op::less ? 1 : 0;
  if (margin.degree() < 2 || margin.constant_term() != -strictness) return margin;
  Polynomial excess = margin + strictness;
  for (const Expr& atom : margin.terms().front().atoms) {
    auto [smaller, rest] = excess.divided_by(Polynomial::of_atom(atom));
    if (rest.is_zero() && simplifier.rules_out(less(0, atom), false)) excess = std::move(smaller);
  }
  return excess - strictness;
}

// A constant bound on a square root, or on a quotient by a constant, is one on its operand.
Expr as_bound_on_operand(const Polynomial& margin, const Expr& atom) {
  if (margin.degree() != 1 || abs(margin.terms().front().coefficient) != 1 ||
      !all_pure_integers(atom.operands()))
    return {};
  const bool reaches = margin.terms().front().coefficient > 0;
  const Number level = reaches ? -margin.constant_term() : margin.constant_term() + 1;
  const std::optional<Number> divisor = atom.is(Op::quotient) ? number_of(atom[1]) : std::nullopt;
  if (level.bits() > 1024 || !((atom.is(Op::isqrt) && level > 0) || (divisor && *divisor > 0))) return {};
  const Expr below = less(atom[0], level * divisor.value_or(level));
  return reaches ? negation(below) : below;
}

}  // namespace

bool is_boolean(const Expr& expr) {
  if (expr.is(Op::choose)) return expr.size() < largest_boolean && is_boolean(expr[1]) && is_boolean(expr[2]);
  return expr.is(Op::less) || expr.is(Op::equal) || expr.is(Op::isprime) || expr.is(Op::bit) ||
         expr.is_constant(0) || expr.is_constant(1);
}

Expr without_negations(Expr condition, bool& truth) {
  for (; condition.is(Op::equal) && condition[1].is_constant(0) && is_boolean(condition[0]); truth = !truth)
    condition = Expr(condition[0]);
  return condition;
}

Expr simplify_comparison(Simplifier& simplifier, const Expr& node) {
  const Op op = node.op();
  const Polynomial written = fuse_remainders(simplifier, simplifier.normal_form().margin(node));
  const Polynomial margin = reduced_margin(without_positive_factors(simplifier, written, op), op);
  if (margin.is_constant()) return Operand(holds(margin, op));
  const Exprs atoms = margin.atoms();
  if (atoms.size() == 1 && is_boolean(atoms[0])) return compare_boolean(simplifier, op, margin, atoms[0]);
  if (atoms.size() == 1 && op == Op::less)
    if (const Expr bound = as_bound_on_operand(margin, atoms[0])) return simplifier.simplify(bound);
  Expr result = as_divisibility(simplifier, op, margin);
  if (!result) result = write_comparison(simplifier, op, margin);
  if (simplifier.rules_out(result, true)) return Operand(0);
  if (simplifier.rules_out(result, false)) return Operand(1);
  constexpr std::uint64_t allowed_growth = 6;
  return result.size() > node.size() + allowed_growth ? node : result;
}

Expr simplify_extremum(Simplifier& simplifier, const Expr& node) {
  const Expr& a = node[0];
  const Expr b = node.operands().size() == 2 ? node[1] : Operand(0);
  if (node.is(Op::sign)) return simplifier.refutes(less(a, 0)) ? simplifier.simplify(less(0, a)) : node;
  for (const bool a_leads : {true, false}) {
    if (!simplifier.rules_out(a_leads ? less(a, b) : less(b, a), true)) continue;
    switch (node.op()) {
      case Op::monus: return a_leads ? simplifier.simplify(a - b) : Operand(0);
      case Op::minimum: return a_leads ? b : a;
      case Op::maximum: return a_leads ? a : b;
      default: return a_leads ? a : simplifier.simplify(minus(0, a));
    }
  }
  if (!node.is(Op::monus)) return node;
  const Polynomial difference = simplifier.polynomial(a) - simplifier.polynomial(b);
  if (difference.denominator() != 1) return node;
  const Expr cancelled = ir::make(Op::monus, {simplifier.express(positive_part(difference)),
                                              simplifier.express(positive_part(-difference))});
  return cancelled.size() <= node.size() ? cancelled : node;
}

}  // namespace primrec::optimize
