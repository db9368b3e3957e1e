#include "compiler/optimize/algebra/axioms.h"

namespace primrec::optimize {
namespace {

// low <= value < high
Expr in_range(const Operand& value, const Operand& low, const Operand& high) {
  return both(at_most(low, value), less(value, high));
}

// The bounds come first: they often settle a question without a case split.
Exprs branch_axioms(const Expr& atom) {
  const auto [condition, then, otherwise] = branch_of(atom);
  const Expr cases = select(condition, equal(atom, then), equal(atom, otherwise));
  switch (atom.op()) {
    case Op::monus: return {at_most(then, atom), cases};
    case Op::minimum: return {at_most(atom, then), at_most(atom, otherwise), cases};
    case Op::maximum:
    case Op::absolute: return {at_most(then, atom), at_most(otherwise, atom), cases};
    case Op::choose: return {cases};
    default: return {less(atom, 2), cases};
  }
}

Exprs remainder_axioms(const Expr& rest) {
  const Expr& x = rest[0];
  const Expr& y = rest[1];
  const Expr whole = quotient(x, y);
  const Expr identity = equal(x, y * whole + rest);
  if (y.is(Op::constant) && *number_of(y) > 0) return {identity, in_range(rest, 0, y)};
  const Expr none = both(equal(whole, 0), equal(rest, x));
  const Expr some = both(less(0, whole), both(at_most(whole, x), at_most(rest + y, x)));
  const Expr by_size = select(less(x, y), select(less(x, 0), less(whole, 0), none), some);
  return {identity, select(less(0, y), both(in_range(rest, 0, y), by_size), implies(equal(y, 0), none))};
}

Exprs power_axioms(const Expr& atom) {
  const Expr& base = atom[0];
  const Expr& exponent = atom[1];
  const Expr growing =
      both(less(exponent, atom), select(less(0, exponent), at_most(base, atom), equal(atom, 1)));
  if (base.is(Op::constant) && *number_of(base) > 1)
    return {at_most(base * exponent, atom), less(minus(base, 1) * exponent, atom), growing};
  const Expr of_zero = implies(equal(base, 0), equal(atom, equal(exponent, 0)));
  return {select(less(1, base), growing, select(equal(base, 1), equal(atom, 1), of_zero))};
}

Exprs root_axioms(const Expr& root, const Expr& degree) {
  const Expr x = natural(root[0]);
  if (!degree.is(Op::constant) || !number_of(degree)->within(2, 8)) return {at_most(root, x)};
  return {at_most(root, x), in_range(x, natural_power(root, degree), natural_power(plus(root, 1), degree))};
}

Exprs logarithm_axioms(const Expr& atom) {
  const Expr& base = atom[0];
  const Expr floor = natural_power(base, atom);
  return {
      select(both(less(1, base), less(0, atom[1])), in_range(atom[1], floor, base * floor), equal(atom, 0))};
}

Exprs gcd_axioms(const Expr& atom) {
  Exprs axioms{implies(both(equal(atom[0], 0), equal(atom[1], 0)), equal(atom, 0))};
  for (const Expr& operand : atom.operands())
    axioms.push_back(implies(less(0, operand), in_range(atom, 1, plus(operand, 1))));
  return axioms;
}

Exprs least_axioms(const Expr& atom) {
  const std::optional<Least> least = as_least(ir::open_fold(atom[0]));
  if (!least) return {};
  const auto holds_at = [&](const Expr& index) { return replace(least->condition, least->index, index); };
  const Expr bounded = at_most(atom, natural(least->count));
  if (least->condition.has(ir::has_loop)) return {bounded};
  return {bounded, implies(less(0, atom), negation(holds_at(minus(atom, 1)))),
          implies(less(atom, least->count), holds_at(atom))};
}

Expr neighbouring_remainders(const Expr& a, const Expr& b) {
  const Expr& divisor = a[1];
  const auto follows = [&](const Expr& high, const Expr& low) {
    const auto step = [&](const Expr& rest, std::int64_t carry) {
      return both(equal(high, rest),
                  equal(quotient(high[0], divisor), plus(quotient(low[0], divisor), carry)));
    };
    return implies(equal(high[0], plus(low[0], 1)),
                   select(less(plus(low, 1), divisor), step(plus(low, 1), 0), step(Operand(0), 1)));
  };
  return implies(less(0, divisor), select(less(a[0], b[0]), follows(b, a), follows(a, b)));
}

}  // namespace

Exprs axioms_of(const Expr& atom) {
  if (!is_pure_integer(atom)) return {};
  if (is_branching(atom)) return branch_axioms(atom);
  if (atom.is(Op::less) || atom.is(Op::equal)) return {less(atom, 2)};
  if (atom.is(Op::component)) return least_axioms(atom);
  if (!all_pure_integers(atom.operands())) return {};
  switch (atom.op()) {
    case Op::quotient: return {equal(atom[0], atom[1] * atom + remainder(atom[0], atom[1]))};
    case Op::remainder: return remainder_axioms(atom);
    case Op::power: return power_axioms(atom);
    case Op::isqrt: return root_axioms(atom, Operand(2));
    case Op::iroot: return root_axioms(atom, atom[1]);
    case Op::ilog: return logarithm_axioms(atom);
    case Op::bitlength: return {less(atom[0], natural_power(2, atom)), at_most(atom, natural(atom[0]))};
    case Op::factorial: return {less(0, atom), at_most(atom[0], atom)};
    case Op::bit: return {less(atom, 2)};
    case Op::isprime: return {less(atom, 2), implies(less(atom[0], 4), equal(atom, less(1, atom[0])))};
    case Op::gcd: return gcd_axioms(atom);
    default: return {};
  }
}

Expr axiom_of_pair(const Expr& a, const Expr& b) {
  if (a.op() != b.op() || !all_pure_integers(a.operands()) || !all_pure_integers(b.operands())) return {};
  if (a.is(Op::remainder) && a[1] == b[1] && !a[1].is(Op::constant)) return neighbouring_remainders(a, b);
  if (!a.is(Op::power) || a[0] != b[0]) return {};
  const auto above = [](const Expr& high, const Expr& low) {
    const Expr next = low[0] * low;
    return select(less(plus(low[1], 1), high[1]), at_most(low[0] * next, high), equal(next, high));
  };
  return implies(less(0, a[0]),
                 select(less(a[1], b[1]), above(b, a), select(less(b[1], a[1]), above(a, b), equal(a, b))));
}

}  // namespace primrec::optimize
