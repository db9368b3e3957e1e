#include "runtime/series/term.h"

#include <algorithm>
#include <cstdlib>

#include "runtime/exact/integer.h"

namespace primrec::runtime::series {
namespace {

// Beyond these, summing term by term is no worse.
constexpr std::int64_t max_stride = 32;
constexpr std::size_t max_terms = 64;
constexpr std::size_t max_extra_factors = 16;
constexpr std::size_t max_joint_states = 16;
constexpr std::uint64_t max_exponent_bits = 20;

bool has_high_power(const RationalFunction& f) {
  return std::ranges::any_of(
      f.factors, [](const Factor& factor) { return std::llabs(factor.exponent) >> max_exponent_bits != 0; });
}

Term checked(Context& context, Term term) {
  std::size_t joint_states = 1;
  for (const Recurrent& factor : term.recurrent) joint_states *= std::max<std::size_t>(factor.states, 2);
  if (has_high_power(term.weight) || has_high_power(term.ratio) || term.opaque.size() > max_extra_factors ||
      joint_states > max_joint_states)
    throw Obstacle{};
  if (term.deferred.size() > max_extra_factors) settle(context, term);
  return term;
}

Term multiply(Context& context, Term a, const Term& b) {
  a.weight = multiply(context, std::move(a.weight), b.weight);
  a.ratio = multiply(context, std::move(a.ratio), b.ratio);
  a.deferred.insert(a.deferred.end(), b.deferred.begin(), b.deferred.end());
  a.opaque.insert(a.opaque.end(), b.opaque.begin(), b.opaque.end());
  a.recurrent.insert(a.recurrent.end(), b.recurrent.begin(), b.recurrent.end());
  return checked(context, std::move(a));
}

// Terms whose quotient is a rational function become one.
void add_term(Context& context, Terms& sum, Term term) {
  for (auto other = sum.begin(); other != sum.end(); ++other) {
    if (other->opaque != term.opaque || other->recurrent != term.recurrent) continue;
    const auto quotient =
        telescoped(context, multiply(context, raise(context, other->ratio, -1), term.ratio));
    if (!quotient) continue;
    settle(context, *other);
    settle(context, term);
    auto weight = add(context, other->weight, multiply(context, term.weight, *quotient));
    if (!weight) continue;
    other->weight = std::move(*weight);
    if (other->weight.scale.is_zero()) sum.erase(other);
    return;
  }
  if (sum.size() == max_terms) throw Obstacle{};
  sum.push_back(std::move(term));
}

Term raise_term(Stretch& stretch, Term term, std::int64_t exponent) {
  Context& context = stretch.context;
  if (exponent < 0 && !stretch.end_at_zero(term.weight)) throw Obstacle{Obstacle::Kind::pole};
  term.weight = raise(context, std::move(term.weight), exponent);
  term.ratio = raise(context, std::move(term.ratio), exponent);
  for (Deferred& deferred : term.deferred)
    if (__builtin_mul_overflow(deferred.exponent, exponent, &deferred.exponent)) throw Obstacle{};
  return checked(context, std::move(term));
}

}  // namespace

void Stretch::end_at(const Value& end) {
  if (!length_ || compare(context, end, *length_) < 0) length_ = end;
}

bool Stretch::end_at_zero(const RationalFunction& f) {
  for (const Factor& factor : f.factors) {
    const auto root = factor.exponent > 0 ? first_root(context, factor.polynomial) : std::nullopt;
    if (root && root->is_zero()) return false;
    if (root) end_at(*root);
  }
  return !f.scale.is_zero();
}

void Stretch::need_period(const Value& period) const {
  if (compare(context, multiply(context, period, stride_), max_stride) > 0) throw Obstacle{};
  throw Obstacle{Obstacle::Kind::periodic, period.small()};
}

bool Stretch::is_negative(const Linear& line) {
  const bool negative = sign(line.offset) < 0;
  if (negative && sign(line.slope) > 0) end_at(negate(context, quotient(context, line.offset, line.slope)));
  if (!negative && sign(line.slope) < 0)
    end_at(add(context, quotient(context, line.offset, negate(context, line.slope)), 1));
  return negative;
}

// The sign of f(0), which f(j - lag) keeps within the stretch.
int Stretch::sign_of(const RationalFunction& f, std::int64_t lag) {
  int result = sign(f.scale);
  for (const auto& [polynomial, exponent] : f.factors) {
    const int at_zero = sign(polynomial.coefficients.front());
    result *= exponent % 2 == 0 ? at_zero * at_zero : at_zero;
    if (const auto changes = sign_changes(context, polynomial); !changes.empty())
      end_at(add(context, changes.front(), lag));
  }
  return result;
}

int Stretch::sign_of(const Terms& terms) {
  int result = 0;
  for (Term term : terms) {
    if (!term.is_hypergeometric()) throw Obstacle{};
    if (sign_of(term.ratio, 1) < 0) need_period(2);
    settle(context, term);
    const int own = sign_of(term.weight, 0);
    if (own * result < 0) throw Obstacle{};
    if (own != 0) result = own;
  }
  return result;
}

Terms as_terms(RationalFunction f) { return f.scale.is_zero() ? Terms{} : Terms{{std::move(f)}}; }

Terms constant(Context& context, const Value& exact) { return as_terms({lowest_terms(context, exact)}); }

void settle(Context& context, Term& term) {
  if (term.deferred.empty()) return;
  Value scale = term.weight.scale;
  for (const Deferred& deferred : term.deferred)
    scale = multiply(context, scale, power(context, deferred.compute(context), deferred.exponent));
  term.weight.scale = lowest_terms(context, scale);
  term.deferred.clear();
}

LogBounds constant_bounds(const Term& term) {
  LogBounds total = bounds_of(term.weight.scale);
  for (const Deferred& deferred : term.deferred) total = total + deferred.bounds * deferred.exponent;
  return total;
}

RationalFunction as_rational(Context& context, const Terms& terms) {
  if (terms.empty()) return {0};
  Term term = terms.front();
  const auto product = telescoped(context, term.ratio);
  if (terms.size() > 1 || !product || !term.is_hypergeometric()) throw Obstacle{};
  settle(context, term);
  return multiply(context, std::move(term.weight), *product);
}

Linear as_linear(Context& context, const Terms& terms) {
  auto line = to_linear(context, as_rational(context, terms));
  if (!line) throw Obstacle{};
  return std::move(*line);
}

Value as_constant(Context& context, const Terms& terms) {
  RationalFunction f = as_rational(context, terms);
  if (!f.factors.empty()) throw Obstacle{};
  return std::move(f.scale);
}

Terms add(Context& context, Terms a, const Terms& b) {
  for (const Term& term : b) add_term(context, a, term);
  return a;
}

Terms subtract(Context& context, Terms a, const Terms& b) {
  for (Term term : b) {
    term.weight.scale = negate(context, term.weight.scale);
    add_term(context, a, std::move(term));
  }
  return a;
}

Terms multiply(Context& context, const Terms& a, const Terms& b) {
  Terms product;
  for (const Term& left : a)
    for (const Term& right : b) add_term(context, product, multiply(context, left, right));
  return product;
}

Terms raise(Stretch& stretch, const Terms& base, const Value& exponent) {
  if (exponent.is_zero()) return as_terms({});
  if (base.empty() && sign(exponent) < 0) throw Obstacle{Obstacle::Kind::pole};
  if (base.empty()) return {};
  if (bit_count(exponent) > max_exponent_bits) throw Obstacle{};
  const std::int64_t times = exponent.small();
  if (base.size() == 1 && base.front().is_hypergeometric()) return {raise_term(stretch, base.front(), times)};
  if (times < 0) throw Obstacle{};
  // Each product has more terms or more factors, so a high power soon meets a limit.
  Terms result = base;
  for (std::int64_t i = 1; i < times; ++i) result = multiply(stretch.context, result, base);
  return result;
}

}  // namespace primrec::runtime::series
