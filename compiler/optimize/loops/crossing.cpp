#include "compiler/optimize/loops/crossing.h"

#include <algorithm>

#include "compiler/optimize/loops/trend.h"
#include "compiler/optimize/method.h"

namespace primrec::optimize {
namespace {

Expr apply(Op op, const Operand& a) { return ir::make(op, {a}); }
Expr apply(Op op, const Operand& a, const Operand& b) { return ir::make(op, {a, b}); }

// b^level must not be far larger than the numbers that the program itself computes.
bool is_modest_exponent(const Expr& level) {
  if (level.is(Op::constant)) return number_of(level)->within(0, 4096);
  return !level.has(ir::has_parameter) ||
         find_node({&level, 1}, [](const Expr& node) { return node.is(Op::ilog); });
}

class CrossingSolver {
 public:
  CrossingSolver(Inquiry& inquiry, const Expr& variable)
      : inquiry_(inquiry), simplifier_(inquiry.simplifier), k_(variable) {}

  std::optional<Crossing> solve(const Expr& written) {
    const Expr margin = simplifier_.simplify(written);
    if (!ir::depends_on(margin, k_) || simplifier_.refutes(less(margin, 0))) return Crossing{};
    if (simplifier_.proves(less(replace(margin, k_, 1), 0))) return Crossing{Operand(1)};
    if (!settle_bases(inquiry_, margin, k_)) return {};
    Polynomial polynomial = simplifier_.polynomial(margin);
    polynomial = polynomial.scaled(polynomial.denominator());
    std::vector<VaryingTerm> terms = collect_varying(polynomial, k_);
    std::erase_if(terms, [](const VaryingTerm& term) { return term.atoms.empty(); });
    if (std::all_of(terms.begin(), terms.end(), [&](const VaryingTerm& term) {
          return term.atoms.front() == k_ && term.atoms.back() == k_;
        }))
      return of_polynomial(polynomial.coefficients_in(k_));
    if (terms.size() != 1 || terms[0].atoms.size() != 1) return {};
    const Expr& atom = terms[0].atoms[0];
    const Expr rest = simplifier_.express(polynomial.with(atom, 0));
    return atom.is(Op::power) && atom[1] == k_ ? of_exponential(atom, terms[0].factor, rest)
                                               : of_staircase(atom, terms[0].factor, rest);
  }

 private:
  Crossing after(const Expr& last_good) { return {simplifier_.simplify(plus(last_good, 1))}; }

  std::optional<Crossing> of_polynomial(const std::vector<Polynomial>& coefficients) {
    if (coefficients.size() == 1) return Crossing{};
    const Expr fall = simplifier_.express(-coefficients.back());
    if (!inquiry_.confirms(less(0, fall))) {
      if (inquiry_.doubt) return {};
      if (coefficients.size() == 2) return Crossing{};
      if (!inquiry_.confirms(equal(fall, 0)))
        return coefficients.size() == 3 ? of_valley(coefficients) : std::nullopt;
      return of_polynomial({coefficients.begin(), coefficients.end() - 1});
    }
    if (coefficients.size() == 2) return after(quotient(simplifier_.express(coefficients[0]), fall));
    return coefficients.size() == 3 ? of_parabola(coefficients) : of_shifted_power(coefficients);
  }

  // c + b k - a k^2 is concave, so it is not negative up to its larger root. Flooring the square root first
  // changes no floor of a quotient by an integer.
  Crossing of_parabola(const std::vector<Polynomial>& coefficients) {
    const bool even = (coefficients[1].content() / 2).is_integer();
    const Polynomial a = coefficients[2].scaled(even ? -1 : -2);
    const Polynomial b = coefficients[1].scaled(even ? Number(1) / 2 : 1);
    const Polynomial c = coefficients[0].scaled(even ? 1 : 2);
    const Expr root = apply(Op::isqrt, simplifier_.express(b * b + a * c));
    return after(quotient(root + simplifier_.express(b), simplifier_.express(a)));
  }

  // c - b k + a k^2 is negative only between its roots, so at the first integer past the smaller one if
  // anywhere.
  std::optional<Crossing> of_valley(const std::vector<Polynomial>& coefficients) {
    const Polynomial& a = coefficients[2];
    const Polynomial b = -coefficients[1];
    const Expr discriminant = simplifier_.express(b * b - (a * coefficients[0]).scaled(4));
    const auto never_unless_doubted = [&] {
      return inquiry_.doubt ? std::nullopt : std::optional(Crossing{});
    };
    if (!inquiry_.confirms(less(0, simplifier_.express(b))) || !inquiry_.confirms(less(0, discriminant)))
      return never_unless_doubted();
    const Expr root_rounded_up = plus(apply(Op::isqrt, minus(discriminant, 1)), 1);
    const Crossing first =
        after(quotient(simplifier_.express(b) - root_rounded_up, simplifier_.express(a.scaled(2))));
    const Expr there = (simplifier_.express(a) * first.steps - simplifier_.express(b)) * first.steps +
                       simplifier_.express(coefficients[0]);
    return inquiry_.confirms(less(there, 0)) ? first : never_unless_doubted();
  }

  // c - a (k + shift)^degree
  std::optional<Crossing> of_shifted_power(const std::vector<Polynomial>& coefficients) {
    const std::size_t degree = coefficients.size() - 1;
    const Polynomial a = -coefficients[degree];
    const Polynomial shift =
        coefficients[degree - 1].divided_by(a.scaled(-static_cast<std::int64_t>(degree))).quotient;
    if (shift.terms().size() > 2 || !simplifier_.refutes(less(simplifier_.express(shift), 0))) return {};
    const std::vector<Polynomial> power =
        (a * raised(Polynomial::of_atom(k_) + shift, degree)).coefficients_in(k_);
    for (std::size_t i = 1; i < degree; ++i)
      if (power[i] != -coefficients[i]) return {};
    const Expr most = quotient(simplifier_.express(coefficients[0] + power[0]), simplifier_.express(a));
    return after(apply(Op::iroot, most, static_cast<std::int64_t>(degree)) - simplifier_.express(shift));
  }

  // rest + factor * b^k. Each b in the factor takes 1 from the logarithm.
  std::optional<Crossing> of_exponential(const Expr& power, Polynomial factor, const Expr& rest) {
    const Expr& base = power[0];
    if (ir::depends_on(base, k_) || !inquiry_.confirms(less(1, base))) return {};
    const std::optional<bool> falls = inquiry_.ask(less(simplifier_.express(factor), 0));
    if (!falls) return {};
    if (!*falls) return Crossing{};
    std::int64_t bases = 0;
    for (; bases < 64; ++bases) {
      auto [smaller, left] = factor.divided_by(simplifier_.polynomial(base));
      if (!left.is_zero()) break;
      factor = std::move(smaller);
    }
    return after(minus(apply(Op::ilog, base, quotient(rest, simplifier_.express(-factor))), bases));
  }

  // A bound on a rounded-down inverse is a bound on what it inverts.
  std::optional<Crossing> of_staircase(const Expr& atom, const Polynomial& factor, const Expr& rest) {
    if (!factor.is_constant() || !all_pure_integers(atom.operands())) return {};
    const Number slope = factor.constant_term();
    const Expr steps = quotient(rest, abs(slope));
    const Expr reaches =
        margin_of_reaching(atom, simplifier_.simplify(slope > 0 ? minus(0, steps) : plus(steps, 1)));
    if (!reaches) return {};
    return solve(slope > 0 ? reaches : minus(-1, reaches));
  }

  // What is not negative exactly when atom >= level; or null.
  Expr margin_of_reaching(const Expr& atom, const Expr& level) {
    if (atom.is(Op::quotient)) {
      const Expr positive = less(0, atom[1]);
      const bool fits =
          ir::depends_on(atom[1], k_) ? simplifier_.proves(positive) : inquiry_.confirms(positive);
      return fits ? atom[0] - level * atom[1] : Expr();
    }
    const auto if_positive = [&](const Expr& margin) {
      const std::optional<bool> positive = inquiry_.ask(less(0, level));
      return !positive ? Expr() : *positive ? margin : Operand(0);
    };
    if (atom.is(Op::monus)) return if_positive(atom[0] - atom[1] - level);
    if (atom.is(Op::power) && !ir::depends_on(atom[0], k_) && inquiry_.confirms(less(1, atom[0]))) {
      const std::optional<bool> beyond_one = inquiry_.ask(less(1, level));
      if (!beyond_one) return {};
      return *beyond_one ? minus(atom[1], 1) - apply(Op::ilog, atom[0], minus(level, 1)) : Operand(0);
    }
    if (atom.is(Op::isqrt)) return if_positive(atom[0] - level * level);
    if (atom.is(Op::iroot) && atom[1].is(Op::constant) && number_of(atom[1])->within(1, 16))
      return if_positive(atom[0] - natural_power(level, atom[1]));
    if (!is_modest_exponent(level)) return {};
    if (atom.is(Op::bitlength)) return if_positive(atom[0] - natural_power(2, minus(level, 1)));
    if (atom.is(Op::ilog) && !ir::depends_on(atom[0], k_) && inquiry_.confirms(less(1, atom[0])))
      return if_positive(atom[1] - natural_power(atom[0], level));
    return {};
  }

  Inquiry& inquiry_;
  Simplifier& simplifier_;
  Expr k_;
};

// Whether it is, or calls, a loop that squares its state or raises something to it.
bool builds_tower(const Expr& node) {
  constexpr std::uint32_t deepest_call = 4;
  if (node.is(Op::call))
    return node.function().call_depth() > deepest_call || find_node(node.function().results(), &builds_tower);
  if (!node.is(Op::fold)) return false;
  const ir::Loop loop = ir::open_fold(node);
  const auto grows = [&](const Expr& operand) { return depends_on_any(operand, loop.state); };
  return static_cast<bool>(find_node(loop.next, [&](const Expr& part) {
    return is_steep(part) ? grows(part.operands().back())
                          : part.is(Op::multiply) && grows(part[0]) && grows(part[1]);
  }));
}

// Bisection tries indices up to twice the answer, which a tower of powers cannot afford.
bool has_tower(const Expr& condition, const Expr& index) {
  const auto soars = [&](const Expr& node) {
    return is_steep(node) && ir::depends_on(node.operands().back(), index);
  };
  return static_cast<bool>(find_node({&condition, 1}, [&](const Expr& node) {
    if (node.function()) return ir::depends_on(node, index) && builds_tower(node);
    return soars(node) && find_node(node.operands().last(1), soars);
  }));
}

}  // namespace

std::optional<Crossing> find_crossing(Inquiry& inquiry, const Expr& margin, const Expr& variable,
                                      const Expr& bound, const ir::Origin& origin) {
  Simplifier& simplifier = inquiry.simplifier;
  if (std::optional<Crossing> direct = CrossingSolver(inquiry, variable).solve(margin)) return direct;
  if (inquiry.doubt) return {};
  const Trend trend = trend_of(simplifier, margin, variable);
  if (trend == Trend::unknown) return {};
  if (trend != Trend::falling) return Crossing{};
  // An integer that falls at every step is negative after as many steps as its value, and one more.
  const bool strict = !margin.has(ir::has_loop | ir::has_call) &&
                      simplifier.proves(less(replace(margin, variable, plus(variable, 1)), margin));
  const Expr count = strict ? plus(replace(margin, variable, 0), 1) : bound;
  if (!count) return {};
  return Crossing{
      bisection(simplifier.simplify(count), variable, simplifier.simplify(less(margin, 0)), origin)};
}

Expr bisection(const Expr& count, const Expr& index, const Expr& condition, const ir::Origin& origin) {
  const Expr scan = ir::least(natural(count), index, condition, origin);
  if (has_tower(condition, index)) return scan;
  ir::Loop loop = ir::open_fold(scan[0]);
  set_method(loop, Method::bisection);
  return ir::component(ir::close(loop), 0);
}

}  // namespace primrec::optimize
