#include "compiler/optimize/loops/trend.h"

#include <algorithm>

#include "compiler/optimize/loops/piece.h"
#include "compiler/optimize/simplify/cases.h"
#include "runtime/support/stack.h"

namespace primrec::optimize {
namespace {

constexpr std::uint64_t largest_analysed = 400;
constexpr std::uint32_t deepest_call = 4;

Trend opposite(Trend trend) {
  return trend == Trend::rising ? Trend::falling : trend == Trend::falling ? Trend::rising : trend;
}

// Of a function that rises with both.
Trend combine(Trend a, Trend b) {
  return a == Trend::level ? b : b == Trend::level || a == b ? a : Trend::unknown;
}

class Analysis {
 public:
  Analysis(Simplifier& simplifier, const Expr& variable) : simplifier_(simplifier), variable_(variable) {}

  Trend of(const Expr& expr) {
    if (!ir::depends_on(expr, variable_)) return Trend::level;
    if (!is_pure_integer(expr) || expr.size() > largest_analysed || simplifier_.exhausted())
      return Trend::unknown;
    const Trend trend = with_stack([&] { return of_polynomial(simplifier_.polynomial(expr)); });
    return trend != Trend::unknown || expr.has(ir::has_loop) ? trend : by_difference(expr);
  }

 private:
  bool is_nonnegative(const Expr& expr) { return simplifier_.refutes(less(expr, 0)); }

  Trend by_difference(const Expr& expr) {
    const Expr next = replace(expr, variable_, plus(variable_, 1));
    if (simplifier_.refutes(less(next, expr))) return Trend::rising;
    return simplifier_.refutes(less(expr, next)) ? Trend::falling : Trend::unknown;
  }

  Trend of_polynomial(const Polynomial& polynomial) {
    Trend trend = Trend::level;
    for (const auto& [atoms, factor] :
         collect_varying(polynomial.scaled(polynomial.denominator()), variable_))
      if (!atoms.empty()) trend = combine(trend, scaled(of_product(atoms), simplifier_.express(factor)));
    return trend;
  }

  Trend scaled(Trend trend, const Expr& factor) {
    if (trend == Trend::unknown || is_nonnegative(factor)) return trend;
    return simplifier_.refutes(less(0, factor)) ? opposite(trend) : Trend::unknown;
  }

  Trend of_product(const Monomial& atoms) {
    Trend trend = Trend::level;
    for (const Expr& atom : atoms)
      trend = atoms.size() == 1 || is_nonnegative(atom) ? combine(trend, of_atom(atom)) : Trend::unknown;
    return trend;
  }

  Trend of_atom(const Expr& atom) {
    if (atom == variable_) return Trend::rising;
    switch (atom.op()) {
      case Op::isqrt:
      case Op::bitlength:
      case Op::factorial: return of(atom[0]);
      case Op::iroot:
      case Op::binomial: return of(atom[1]) == Trend::level ? of(atom[0]) : Trend::unknown;
      case Op::ilog: return of(atom[0]) == Trend::level ? of(atom[1]) : Trend::unknown;
      case Op::minimum:
      case Op::maximum: return combine(of(atom[0]), of(atom[1]));
      case Op::monus: return combine(of(atom[0]), opposite(of(atom[1])));
      case Op::less: return combine(opposite(of(atom[0])), of(atom[1]));
      case Op::choose: return of_choice(atom);
      case Op::quotient: return of_quotient(atom[0], atom[1]);
      case Op::power: return of_power(atom[0], atom[1]);
      case Op::component: return of_fold(atom[0], atom.index());
      case Op::call:
        return atom.function().call_depth() <= deepest_call ? of(inlined(atom.function(), atom.operands()))
                                                            : Trend::unknown;
      default: return Trend::unknown;
    }
  }

  // A natural that is 0 until the variable passes a bound, and rises from there.
  Trend of_choice(const Expr& choice) {
    const bool starts_then = choice[1].is_constant(0);
    const Expr& later = choice[starts_then ? 2 : 1];
    if (!choice[starts_then ? 1 : 2].is_constant(0) || !is_comparison(choice[0]) || !is_nonnegative(later))
      return Trend::unknown;
    const Expr has_begun = simplifier_.simplify(starts_then ? negation(choice[0]) : choice[0]);
    return has_begun.is(Op::less) ? combine(of(has_begun), of(later)) : Trend::unknown;
  }

  Trend of_quotient(const Expr& dividend, const Expr& divisor) {
    const Trend below = of(divisor);
    if (below == Trend::level) return divisor.is_integer() ? scaled(of(dividend), divisor) : Trend::unknown;
    if (!is_nonnegative(dividend) || !simplifier_.proves(less(0, divisor))) return Trend::unknown;
    return combine(of(dividend), opposite(below));
  }

  Trend of_power(const Expr& base, const Expr& exponent) {
    const Trend above = of(exponent);
    return is_nonnegative(above == Trend::level ? base : minus(base, 1)) ? combine(of(base), above)
                                                                         : Trend::unknown;
  }

  // More steps of a loop that never lowers its state.
  Trend of_fold(const Expr& fold, std::size_t state) {
    for (const Expr& operand : fold.operands().subspan(1))
      if (ir::depends_on(operand, variable_)) return Trend::unknown;
    return never_decreases(simplifier_, ir::open_fold(fold), state) ? of(fold[0]) : Trend::unknown;
  }

  Simplifier& simplifier_;
  Expr variable_;
};

}  // namespace

Trend trend_of(Simplifier& simplifier, const Expr& expr, const Expr& variable) {
  return Analysis(simplifier, variable).of(expr);
}

bool never_decreases(Simplifier& simplifier, const ir::Loop& loop, std::size_t state) {
  const Expr rises = at_most(loop.state[state], loop.next[state]);
  if (simplifier.proves(rises)) return true;
  if (loop.state.size() == 1 || !simplifier.proves(value_at(loop, rises, {Operand(0), loop.start})))
    return false;
  const Assumption rose(simplifier, rises);
  return simplifier.proves(value_at(loop, rises, {plus(loop.index, 1), loop.next}));
}

Expr increment_of(Simplifier& simplifier, const ir::Loop& loop) {
  const Expr& state = loop.state[0];
  Expr increment = simplifier.simplify(loop.next[0] - state);
  if (loop.next[0].is(Op::choose)) increment = as_cases(simplifier, increment);
  return ir::depends_on(increment, state) ? Expr() : increment;
}

bool changes_nothing(Simplifier& simplifier, const ir::Loop& loop) {
  return std::equal(
      loop.next.begin(), loop.next.end(), loop.state.begin(),
      [&](const Expr& next, const Expr& state) { return simplifier.proves_equal(next, state); });
}

bool does_nothing(Simplifier& simplifier, const ir::Loop& loop, const Expr& where) {
  const Assumption there(simplifier, where);
  return changes_nothing(simplifier, loop) && (!stops_early(loop) || simplifier.refutes(loop.stop));
}

std::vector<VaryingTerm> collect_varying(const Polynomial& polynomial, const Expr& variable) {
  std::vector<VaryingTerm> terms;
  for (const auto& [atoms, coefficient] : polynomial.terms()) {
    Monomial varying;
    Monomial fixed;
    for (const Expr& atom : atoms) (ir::depends_on(atom, variable) ? varying : fixed).push_back(atom);
    auto same = std::find_if(terms.begin(), terms.end(),
                             [&](const VaryingTerm& term) { return term.atoms == varying; });
    if (same == terms.end()) same = terms.insert(same, {varying, {}});
    same->factor = same->factor + Polynomial(fixed, coefficient);
  }
  return terms;
}

bool settle_bases(Inquiry& inquiry, const Expr& expr, const Expr& variable) {
  for (const Expr& node : ir::post_order({&expr, 1})) {
    if (!node.is(Op::power) || !ir::depends_on(node[1], variable) || ir::depends_on(node[0], variable))
      continue;
    if (!inquiry.confirms(less(1, node[0])) && !inquiry.confirms(equal(node[0], 1)))
      inquiry.ask(equal(node[0], 0));
  }
  return !inquiry.doubt;
}

}  // namespace primrec::optimize
