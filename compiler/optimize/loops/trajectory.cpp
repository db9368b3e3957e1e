#include "compiler/optimize/loops/trajectory.h"

#include <algorithm>

#include "compiler/optimize/loops/trend.h"

namespace primrec::optimize {
namespace {

// The recurrence of one state. Each method gives the state after k steps, or null.
class Single {
 public:
  Single(Inquiry& inquiry, const Expr& step, const Expr& state, const Expr& start)
      : inquiry_(inquiry), simplifier_(inquiry.simplifier), k_(step), state_(state), start_(start) {}

  Expr solve(const Expr& next) {
    if (!ir::depends_on(next, state_)) return forgetful(next);
    if (next.is(Op::remainder)) return modular(next[0], next[1]);
    const Polynomial& polynomial = simplifier_.polynomial(next);
    const std::vector<Polynomial> coefficients = polynomial.coefficients_in(state_);
    const Exprs atoms = polynomial.atoms();
    if (std::any_of(atoms.begin(), atoms.end(),
                    [&](const Expr& atom) { return atom != state_ && ir::depends_on(atom, state_); }))
      return divided(polynomial);
    if (coefficients.size() > 2) return repeated_power(polynomial, coefficients.size() - 1);
    if (coefficients.size() < 2) return {};
    const Polynomial& factor = coefficients[1];
    if (ir::depends_on(simplifier_.express(factor), k_)) return multiplied(factor, coefficients[0]);
    // An alternating sign is better seen as a round of two steps.
    if (factor == -1 || factor.denominator() != 1) return {};
    return solve_linear_recurrence(inquiry_, k_, start_, factor, coefficients[0]);
  }

 private:
  bool is_invariant(const Expr& expr) const {
    return !ir::depends_on(expr, k_) && !ir::depends_on(expr, state_);
  }

  // The state is what the step before made it, provided that the start fits the pattern.
  Expr forgetful(const Expr& next) {
    if (!simplifier_.proves_equal(replace(next, k_, -1), start_)) return {};
    return next.has(ir::has_loop | ir::has_call) && ir::depends_on(next, k_)
               ? Expr()
               : replace(next, k_, minus(k_, 1));
  }

  // Reducing a sum at each step is reducing it once.
  Expr modular(const Expr& dividend, const Expr& modulus) {
    const Expr addend = simplifier_.simplify(dividend - state_);
    if (!is_invariant(modulus) || ir::depends_on(addend, state_)) return {};
    if (!simplifier_.proves_equal(remainder(start_, modulus), start_)) return {};
    const Expr sum = solve_linear_recurrence(inquiry_, k_, start_, 1, simplifier_.polynomial(addend));
    return sum ? remainder(sum, modulus) : Expr();
  }

  // (state + c) // d + e divides the distance from its fixed point f by d, and two quotients make one.
  Expr divided(const Polynomial& next) {
    for (const Expr& atom : next.atoms()) {
      if (!atom.is(Op::quotient) || !ir::depends_on(atom, state_)) continue;
      const Expr& divisor = atom[1];
      const Expr offset =
          simplifier_.simplify(atom[0] - state_ + (simplifier_.express(next) - atom) * divisor);
      if (!offset.is_integer() || !is_invariant(offset) || !is_invariant(divisor) || divisor.is_constant(1))
        return {};
      if (!inquiry_.confirms(less(0, divisor))) return {};
      const Expr fixed = quotient(offset, minus(divisor, 1));
      if (!simplifier_.proves_equal(fixed * minus(divisor, 1), offset)) return {};
      return quotient(start_ - fixed, natural_power(divisor, k_)) + fixed;
    }
    return {};
  }

  Expr repeated_power(const Polynomial& next, std::size_t exponent) {
    if (next != raised(Polynomial::of_atom(state_), exponent)) return {};
    return natural_power(start_, natural_power(static_cast<std::int64_t>(exponent), k_));
  }

  // With a fixed point f, each step multiplies the distance from f by the factor.
  Expr multiplied(const Polynomial& factor, const Polynomial& addend) {
    if (factor.denominator() != 1) return {};
    const auto [point, rest] = addend.divided_by(Polynomial(1) - factor);
    const Expr fixed = simplifier_.express(point);
    const Expr product = rest.is_zero() && is_invariant(fixed) ? product_of(factor) : Expr();
    return product ? (start_ - fixed) * product + fixed : Expr();
  }

  // The product of the factor over the first k steps. In a product of powers the exponents add up.
  Expr product_of(const Polynomial& factor) {
    const std::vector<VaryingTerm> terms = collect_varying(factor, k_);
    if (terms.size() != 1) return consecutive_product(factor);
    Expr product = natural_power(simplifier_.express(terms[0].factor), k_);
    for (const Expr& atom : terms[0].atoms) {
      if (!atom.is(Op::power) || !is_invariant(atom[0])) return consecutive_product(factor);
      const Expr sum = solve_linear_recurrence(inquiry_, k_, Operand(0), 1, simplifier_.polynomial(atom[1]));
      if (!sum) return {};
      product = product * natural_power(atom[0], sum);
    }
    return product;
  }

  // A product of k consecutive integers, each times the same constant, is k! times a binomial coefficient.
  Expr consecutive_product(const Polynomial& factor) {
    const std::vector<Polynomial> coefficients = factor.coefficients_in(k_);
    if (coefficients.size() != 2 || !coefficients[1].is_constant()) return {};
    const Number slope = coefficients[1].constant_term();
    const Polynomial lowest = coefficients[0].scaled(Number(1) / abs(slope));
    if (lowest.denominator() != 1) return {};
    const Expr first = simplifier_.express(lowest);
    if (!is_invariant(first) || !inquiry_.confirms(less(0, first))) return {};
    const Expr scale = natural_power(abs(slope), k_);
    const auto factorial = [](const Expr& n) { return ir::make(Op::factorial, {n}); };
    if (slope > 0 && first.is(Op::constant) && number_of(first)->within(1, 20))
      return scale * quotient(factorial(minus(first + k_, 1)), factorial(minus(first, 1)));
    return scale * factorial(k_) * ir::make(Op::binomial, {slope > 0 ? minus(first + k_, 1) : first, k_});
  }

  Inquiry& inquiry_;
  Simplifier& simplifier_;
  Expr k_;
  Expr state_;
  Expr start_;
};

bool stays_at_start(Simplifier& simplifier, const Recurrence& recurrence) {
  for (std::size_t i = 0; i < recurrence.state.size(); ++i)
    if (!simplifier.proves_equal(replace(recurrence.next[i], recurrence.state, recurrence.start),
                                 recurrence.start[i]))
      return false;
  return true;
}

}  // namespace

std::optional<Exprs> solve_recurrence(Inquiry& inquiry, const Recurrence& recurrence) {
  Simplifier& simplifier = inquiry.simplifier;
  if (stays_at_start(simplifier, recurrence)) return recurrence.start;
  const Exprs& state = recurrence.state;
  Exprs path = state;
  for (std::size_t solved = 0, before = SIZE_MAX; solved < state.size();) {
    if (std::exchange(before, solved) == solved) return {};
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (path[i] != state[i]) continue;
      const Expr next = simplifier.simplify(replace(recurrence.next[i], state, path));
      if (std::any_of(state.begin(), state.end(),
                      [&](const Expr& other) { return other != state[i] && ir::depends_on(next, other); }))
        continue;
      const Expr solution = Single(inquiry, recurrence.step, state[i], recurrence.start[i]).solve(next);
      if (!solution) return {};
      path[i] = simplifier.simplify(solution);
      ++solved;
    }
  }
  return path;
}

}  // namespace primrec::optimize
