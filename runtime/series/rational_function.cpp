#include "runtime/series/rational_function.h"

#include <algorithm>

namespace primrec::runtime::series {
namespace {

constexpr std::int64_t max_expanded_degree = 512;
constexpr std::int64_t max_telescoped_steps = 64;

Value reduced_product(Context& context, const Value& a, const Value& b) {
  return lowest_terms(context, multiply(context, a, b));
}

RationalFunction from_polynomial(Context& context, Polynomial f, const Value& divisor) {
  if (f.coefficients.empty()) return {0};
  Value content;
  for (const Value& c : f.coefficients) content = gcd(context, content, c);
  if (sign(f.leading()) < 0) content = negate(context, content);
  RationalFunction result{lowest_terms(context, divide(context, content, divisor))};
  if (f.degree() == 0) return result;
  for (Value& c : f.coefficients) c = quotient(context, c, content);
  result.factors.push_back({std::move(f), 1});
  return result;
}

std::int64_t exponent_in(const RationalFunction& f, const Polynomial& polynomial) {
  const auto found = std::ranges::find(f.factors, polynomial, &Factor::polynomial);
  return found == f.factors.end() ? 0 : found->exponent;
}

// Each polynomial to the lower of its two exponents, so that both quotients by it are polynomials.
RationalFunction common_factors(const RationalFunction& a, const RationalFunction& b) {
  RationalFunction common;
  for (const auto& [polynomial, exponent] : a.factors)
    if (const std::int64_t least = std::min(exponent, exponent_in(b, polynomial)))
      common.factors.push_back({polynomial, least});
  for (const Factor& factor : b.factors)
    if (factor.exponent < 0 && exponent_in(a, factor.polynomial) == 0) common.factors.push_back(factor);
  return common;
}

Polynomial expand(Context& context, const Value& integer, const std::vector<Factor>& factors) {
  Polynomial product{{integer}};
  for (const Factor& factor : factors)
    for (std::int64_t i = 0; i < factor.exponent; ++i)
      product = multiply(context, product, factor.polynomial);
  return product;
}

RationalFunction part_of(const RationalFunction& f, const Value& scale, int side) {
  RationalFunction part{scale};
  for (const auto& [polynomial, exponent] : f.factors)
    if (exponent * side > 0) part.factors.push_back({polynomial, exponent * side});
  return part;
}

// The h > 0 with high(x) = low(x + h), for lines that are positive from 0 on; 0 if there is no small one.
std::int64_t steps_between(Context& context, const Polynomial& low, const Polynomial& high) {
  if (low.degree() != 1 || high.degree() != 1 || compare(context, low.leading(), high.leading()) != 0 ||
      sign(low.coefficients[0]) <= 0)
    return 0;
  const Value gap = subtract(context, high.coefficients[0], low.coefficients[0]);
  const Value steps = lowest_terms(context, divide(context, gap, low.leading()));
  return steps.is_small() && steps.small() > 0 && steps.small() <= max_telescoped_steps ? steps.small() : 0;
}

}  // namespace

bool RationalFunction::is_polynomial() const {
  return std::ranges::all_of(factors, [](const Factor& factor) { return factor.exponent > 0; });
}

std::int64_t RationalFunction::degree() const {
  std::int64_t total = 0;
  for (const Factor& factor : factors) total += factor.polynomial.degree() * factor.exponent;
  return total;
}

Linear add(Context& context, const Linear& a, const Linear& b) {
  return {lowest_terms(context, add(context, a.slope, b.slope)),
          lowest_terms(context, add(context, a.offset, b.offset))};
}

Linear subtract(Context& context, const Linear& a, const Linear& b) {
  return add(context, a, Linear{negate(context, b.slope), negate(context, b.offset)});
}

RationalFunction from_linear(Context& context, const Linear& line) {
  if (line.slope.is_zero()) return {line.offset};
  return from_polynomial(context,
                         {{multiply(context, numerator(line.offset), denominator(line.slope)),
                           multiply(context, numerator(line.slope), denominator(line.offset))}},
                         multiply(context, denominator(line.slope), denominator(line.offset)));
}

std::optional<Linear> to_linear(Context& context, const RationalFunction& f) {
  if (f.factors.empty()) return Linear{0, f.scale};
  if (!f.is_polynomial() || f.degree() != 1) return std::nullopt;
  const std::vector<Value>& c = f.factors.front().polynomial.coefficients;
  return Linear{reduced_product(context, f.scale, c[1]), reduced_product(context, f.scale, c[0])};
}

std::optional<RationalFunction> add(Context& context, const RationalFunction& a, const RationalFunction& b) {
  if (a.scale.is_zero() || b.scale.is_zero()) return a.scale.is_zero() ? b : a;
  const RationalFunction common = common_factors(a, b);
  const RationalFunction inverse = raise(context, common, -1);
  const RationalFunction left = multiply(context, a, inverse);
  const RationalFunction right = multiply(context, b, inverse);
  if (std::max(left.degree(), right.degree()) > max_expanded_degree) return std::nullopt;
  Polynomial sum =
      add(context, expand(context, multiply(context, numerator(a.scale), denominator(b.scale)), left.factors),
          expand(context, multiply(context, numerator(b.scale), denominator(a.scale)), right.factors));
  const Value divisor = multiply(context, denominator(a.scale), denominator(b.scale));
  return multiply(context, from_polynomial(context, std::move(sum), divisor), common);
}

RationalFunction multiply(Context& context, RationalFunction a, const RationalFunction& b) {
  a.scale = reduced_product(context, a.scale, b.scale);
  if (a.scale.is_zero()) return {0};
  for (const Factor& factor : b.factors) {
    const auto found = std::ranges::find(a.factors, factor.polynomial, &Factor::polynomial);
    if (found == a.factors.end()) {
      a.factors.push_back(factor);
    } else if ((found->exponent += factor.exponent) == 0) {
      a.factors.erase(found);
    }
  }
  return a;
}

RationalFunction raise(Context& context, RationalFunction f, std::int64_t exponent) {
  if (exponent == 0) return {};
  f.scale = lowest_terms(context, power(context, f.scale, exponent));
  for (Factor& factor : f.factors) factor.exponent *= exponent;
  return f;
}

RationalFunction substitute(Context& context, const RationalFunction& f, const Value& slope,
                            const Value& offset) {
  RationalFunction result{f.scale};
  for (const auto& [polynomial, exponent] : f.factors) {
    RationalFunction moved = from_polynomial(context, substitute(context, polynomial, slope, offset), 1);
    result = multiply(context, std::move(result), raise(context, std::move(moved), exponent));
  }
  return result;
}

Value evaluate(Context& context, const RationalFunction& f, const Value& x) {
  Value result = f.scale;
  for (const auto& [polynomial, exponent] : f.factors)
    result = multiply(context, result, power(context, evaluate(context, polynomial, x), exponent));
  return lowest_terms(context, result);
}

std::optional<RationalFunction> telescoped(Context& context, RationalFunction f) {
  if (!equals(f.scale, 1) || f.degree() != 0) return std::nullopt;
  RationalFunction product;
  while (!f.factors.empty()) {
    const Factor one = f.factors.front();
    const auto other = std::ranges::find_if(f.factors, [&](const Factor& factor) {
      return steps_between(context, one.polynomial, factor.polynomial) > 0 ||
             steps_between(context, factor.polynomial, one.polynomial) > 0;
    });
    if (other == f.factors.end()) return std::nullopt;
    // Take (high / low)^exponent out of f, which removes `one`.
    const bool one_is_low = steps_between(context, one.polynomial, other->polynomial) > 0;
    const Polynomial low = one_is_low ? one.polynomial : other->polynomial;
    const Polynomial high = one_is_low ? other->polynomial : one.polynomial;
    const std::int64_t exponent = one_is_low ? -one.exponent : one.exponent;
    for (std::int64_t step = steps_between(context, low, high); step-- > 0;)
      product = multiply(context, std::move(product), {1, {{substitute(context, low, 1, step), exponent}}});
    f = multiply(context, std::move(f), {1, {{low, exponent}, {high, -exponent}}});
  }
  product.scale = lowest_terms(context, divide(context, 1, evaluate(context, product, 0)));
  return product;
}

RationalFunction numerator_of(const RationalFunction& f) { return part_of(f, numerator(f.scale), 1); }
RationalFunction denominator_of(const RationalFunction& f) { return part_of(f, denominator(f.scale), -1); }

}  // namespace primrec::runtime::series
