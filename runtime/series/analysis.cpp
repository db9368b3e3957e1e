#include "runtime/series/analysis.h"

#include <unordered_map>

#include "runtime/exact/integer.h"
#include "runtime/series/formula.h"
#include "runtime/series/integrality.h"
#include "runtime/series/products.h"

namespace primrec::runtime::series {
namespace {

constexpr std::int64_t max_floored_order = 256;
constexpr std::uint64_t max_prefix_bits = 20;

// Turns formulas into terms in j, where their index is first + stride * j.
class Analysis {
 public:
  Analysis(Context& context, Value first, std::int64_t stride)
      : context_(context), stretch_(context, stride), index_{stride, std::move(first)} {}

  const Terms& terms(const Value& formula) {
    if (const auto known = known_.find(formula.word()); known != known_.end()) return known->second;
    Terms result = formula.is_exact() ? constant(context_, formula) : derive(formula.as<Formula>());
    return known_.emplace(formula.word(), std::move(result)).first->second;
  }

  Stretch& stretch() { return stretch_; }

 private:
  Terms derive(const Formula& formula);
  Linear linear(const Value& formula) { return as_linear(context_, terms(formula)); }
  Terms difference(const Value& a, const Value& b) { return subtract(context_, terms(a), terms(b)); }
  bool is_less(const Value& a, const Value& b);

  Terms invariant(const Closure& closure);
  Terms integer(const Value& formula, const Closure& closure);
  Terms ratio(const Value& a, const Value& b);
  Terms floor_of(const Terms& terms);
  Terms quotient_of(const Value& a, const Value& b);
  Terms power_of(const Value& base, const Value& exponent);
  Terms progression(const Value& start, const Value& step, const Linear& count);
  Terms product(const Value& factor, const Linear& count);
  Terms rounded_product(const Value& factor, const Linear& count, const Value& start);
  Terms recurrence(Arguments operands);

  Context& context_;
  Stretch stretch_;
  Linear index_;
  std::unordered_map<Word, Terms> known_;
};

bool Analysis::is_less(const Value& a, const Value& b) { return stretch_.sign_of(difference(a, b)) < 0; }

Terms Analysis::invariant(const Closure& closure) {
  try {
    return constant(context_, closure.call(context_, {0}));
  } catch (const Error& error) {
    if (error.failure() != Failure::program) throw;
    // It may be a factor of an empty product, so whether the failure is real is left to the term itself.
    stretch_.end_at(1);
    throw Obstacle{};
  }
}

Terms Analysis::integer(const Value& formula, const Closure& closure) {
  try {
    return terms(formula);
  } catch (const Obstacle& obstacle) {
    if (obstacle.kind != Obstacle::Kind::unstructured) throw;
    return {Term{.opaque = {Ref<const Closure>(&closure)}}};
  }
}

Terms Analysis::ratio(const Value& a, const Value& b) {
  const Terms& dividend = terms(a);
  return multiply(context_, dividend, raise(stretch_, terms(b), -1));
}

// A sum of polynomials times powers of integers obeys a monic linear recurrence over the integers. So it
// keeps its fractional part for ever if it does for as many steps as that recurrence's order.
Terms Analysis::floor_of(const Terms& terms) {
  std::vector<std::pair<RationalFunction, Value>> parts;
  std::int64_t order = 0;
  for (Term term : terms) {
    const Value base = term.ratio.factors.empty() ? std::exchange(term.ratio.scale, 1) : 1;
    const RationalFunction& f = parts.emplace_back(as_rational(context_, {term}), base).first;
    order += f.degree() + 1;
    if (!base.is_integer() || !f.is_polynomial() || order > max_floored_order) throw Obstacle{};
  }
  const auto fraction_at = [&](std::int64_t j) {
    Value sum;
    for (const auto& [f, base] : parts)
      sum = add(context_, sum, multiply(context_, evaluate(context_, f, j), power(context_, base, j)));
    return remainder(context_, sum, 1);
  };
  const Value fraction = fraction_at(0);
  for (std::int64_t j = 1; j <= order; ++j) {
    if (compare(context_, fraction_at(j), fraction) == 0) continue;
    if (parts.size() > 1 || !equals(parts.front().second, 1)) throw Obstacle{};
    stretch_.need_period(denominator(parts.front().first.scale));
  }
  return subtract(context_, terms, constant(context_, fraction));
}

Terms Analysis::quotient_of(const Value& a, const Value& b) {
  terms(a);  // for its poles
  if (stretch_.sign_of(terms(b)) == 0) return {};
  const auto linear_form = [&](const Value& formula) { return linear(formula); };
  if (divides_exactly(stretch_, a, b, linear_form)) return ratio(a, b);
  return floor_of(ratio(a, b));
}

Terms Analysis::power_of(const Value& base, const Value& exponent) {
  const Terms& raised = terms(base);
  Terms times = terms(exponent);
  const RationalFunction function = as_rational(context_, times);
  if (function.factors.empty()) return raise(stretch_, raised, function.scale);
  const Value fixed = as_constant(context_, raised);
  if (equals(fixed, 1)) return raised;
  if (equals(fixed, -1) && !to_linear(context_, function)) {
    const Terms half = floor_of(multiply(context_, times, constant(context_, divide(context_, 1, 2))));
    times = subtract(context_, times, add(context_, half, half));
  }
  return exponential(stretch_, fixed, as_linear(context_, times));
}

Terms Analysis::progression(const Value& start, const Value& step, const Linear& count) {
  try {
    return rising(stretch_, linear(start), as_constant(context_, terms(step)), count);
  } catch (const Obstacle& obstacle) {
    // An empty product evaluates neither its start nor its step, so their poles are not its own.
    if (obstacle.kind != Obstacle::Kind::pole || sign(count.offset) > 0) throw;
    stretch_.end_at(1);
    return as_terms({});
  }
}

// The factors that the first index already has are multiplied out, and the rest must be one rational
// function.
Terms Analysis::product(const Value& factor, const Linear& count) {
  if (stretch_.is_negative(count)) return as_terms({});
  const std::int64_t gained = factors_gained(count.slope);
  if (gained < 0 || bit_count(count.offset) > max_prefix_bits) throw Obstacle{};
  Terms first = constant(context_, product_over(context_, 0, count.offset.small(), [&](std::int64_t i) {
                           return as_constant(context_, Analysis(context_, i, 0).terms(factor));
                         }));
  if (gained == 0) return first;

  Analysis rest(context_, count.offset, 1);
  RationalFunction next;
  try {
    next = as_rational(context_, rest.terms(factor));
    if (!first.empty() && !rest.stretch().end_at_zero(next)) throw Obstacle{Obstacle::Kind::pole};
  } catch (const Obstacle& obstacle) {
    if (obstacle.kind != Obstacle::Kind::pole) throw Obstacle{};
    stretch_.end_at(1);
    return first;
  }
  if (const auto& length = rest.stretch().length())
    stretch_.end_at(add(context_, quotient(context_, *length, gained), 1));
  for (Term& term : first)
    for (std::int64_t i = 0; i < gained; ++i)
      term.ratio = multiply(context_, std::move(term.ratio), substitute(context_, next, gained, i));
  return first;
}

Terms Analysis::rounded_product(const Value& factor, const Linear& count, const Value& start) {
  const Value first = as_constant(context_, terms(start));
  Analysis steps(context_, 0, 1);
  try {
    const RationalFunction ratio = as_rational(context_, steps.terms(factor));
    if (steps.stretch().length() || !stays_whole(context_, first, ratio)) throw Obstacle{};
  } catch (const Obstacle&) {
    // Rounding has no poles, and the steps' period is not the sum's.
    throw Obstacle{};
  }
  return multiply(context_, constant(context_, first), product(factor, count));
}

Terms Analysis::recurrence(Arguments operands) {
  Linear count = linear(operands[0]);
  if (stretch_.is_negative(count)) count = {};
  const std::int64_t gained = factors_gained(count.slope);
  if (gained < 0 || bit_count(count.offset) > max_prefix_bits) throw Obstacle{};
  const auto closure = [&](std::size_t position) {
    return Ref<const Closure>(&operands[position].as<Closure>());
  };
  const auto natural = [](const Value& small) { return static_cast<std::uint64_t>(small.small()); };
  return {Term{.recurrent = {{closure(1), closure(2), natural(operands[3]), natural(operands[4]),
                              natural(gained), natural(count.offset)}}}};
}

Terms Analysis::derive(const Formula& formula) {
  const std::vector<Value>& operands = formula.operands;
  const auto operand = [&](std::size_t position) {
    return position < operands.size() ? operands[position] : 0;
  };
  const Value a = operand(0), b = operand(1), c = operand(2);
  switch (formula.operation) {
    case Operation::index: return as_terms(from_linear(context_, index_));
    case Operation::invariant: return invariant(a.as<Closure>());
    case Operation::unknown: break;
    case Operation::integer: return integer(a, b.as<Closure>());
    case Operation::rising: return progression(a, b, linear(c));
    case Operation::product: return product(a, linear(b));
    case Operation::rounded_product: return rounded_product(a, linear(b), c);
    case Operation::recurrence: return recurrence(operands);
    case Operation::choose: return terms(stretch_.sign_of(terms(a)) != 0 ? b : c);
    case Operation::add: return add(context_, terms(a), terms(b));
    case Operation::subtract: return difference(a, b);
    case Operation::multiply: return multiply(context_, terms(a), terms(b));
    case Operation::divide: return ratio(a, b);
    case Operation::quotient: return quotient_of(a, b);
    case Operation::remainder:
      return subtract(context_, terms(a), multiply(context_, quotient_of(a, b), terms(b)));
    case Operation::power: return power_of(a, b);
    case Operation::monus: return is_less(a, b) ? Terms{} : difference(a, b);
    case Operation::minimum: return terms(is_less(a, b) ? a : b);
    case Operation::maximum: return terms(is_less(a, b) ? b : a);
    case Operation::less: return constant(context_, is_less(a, b));
    case Operation::equal: return constant(context_, stretch_.sign_of(difference(a, b)) == 0);
    case Operation::absolute: return is_less(a, 0) ? difference(0, a) : terms(a);
    case Operation::sign: return constant(context_, stretch_.sign_of(terms(a)));
    case Operation::factorial: return factorial(stretch_, linear(a));
    case Operation::binomial: return binomial(stretch_, linear(a), linear(b));
  }
  throw Obstacle{};
}

// Takes each residue of the index by `stride` on its own. A formula may ask for a longer stride.
Piece analyse_by(Context& context, const Value& formula, const Value& first, std::int64_t stride) {
  Piece piece{Piece::Kind::structured, first, std::nullopt};
  Stretch whole(context, 1);
  for (std::int64_t residue = 0; residue < stride; ++residue) {
    const Value start = add(context, first, residue);
    Analysis analysis(context, start, stride);
    try {
      for (const Term& term : analysis.terms(formula)) piece.strands.push_back({start, stride, term});
    } catch (const Obstacle& obstacle) {
      if (obstacle.kind == Obstacle::Kind::periodic)
        return analyse_by(context, formula, first, stride * obstacle.period);
      if (obstacle.kind == Obstacle::Kind::pole && residue == 0)
        return {Piece::Kind::pole, first, std::nullopt};
      if (obstacle.kind == Obstacle::Kind::pole) {
        whole.end_at(residue);
        break;
      }
      piece.kind = Piece::Kind::unstructured;
    }
    if (const auto& length = analysis.stretch().length())
      whole.end_at(add(context, multiply(context, *length, stride), residue));
  }
  if (piece.kind != Piece::Kind::structured) piece.strands.clear();
  if (whole.length()) piece.end = add(context, first, *whole.length());
  return piece;
}

}  // namespace

Piece analyse(Context& context, const Value& formula, const Value& first) {
  return analyse_by(context, formula, first, 1);
}

}  // namespace primrec::runtime::series
