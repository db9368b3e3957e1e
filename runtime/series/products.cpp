#include "runtime/series/products.h"

#include <algorithm>

#include "runtime/exact/integer.h"
#include "runtime/exact/library.h"

namespace primrec::runtime::series {
namespace {

constexpr std::uint64_t max_slope_bits = 12;
constexpr std::uint64_t max_eager_count_bits = 10;
constexpr Log max_bounds_width = 0x1p900L;

// The term with this ratio whose first value, which is not 0, has about `count` factors.
Terms starting_at(Context& context, const Value& count, Deferred first, RationalFunction ratio) {
  const bool is_bounded = first.bounds.high - first.bounds.low < max_bounds_width;
  Term term{{}, std::move(ratio), {std::move(first)}};
  if (bit_count(count) <= max_eager_count_bits || !is_bounded) settle(context, term);
  return {std::move(term)};
}

// Gamma(x(j + 1)) / Gamma(x(j)), for a whole slope.
RationalFunction gamma_ratio(Context& context, const Linear& x) {
  const std::int64_t slope = factors_gained(x.slope);
  RationalFunction ratio;
  for (std::int64_t i = std::min<std::int64_t>(slope, 0); i < std::max<std::int64_t>(slope, 0); ++i)
    ratio = multiply(context, std::move(ratio), from_linear(context, add(context, x, Linear{0, i})));
  return slope < 0 ? raise(context, std::move(ratio), -1) : ratio;
}

RationalFunction over(Context& context, const RationalFunction& a, const RationalFunction& b) {
  return multiply(context, raise(context, b, -1), a);
}

Linear natural(Stretch& stretch, const Linear& n) { return stretch.is_negative(n) ? Linear{} : n; }

// x (x + 1) ... (x + count - 1), where neither x nor x + count is a pole of Gamma.
Terms pochhammer(Context& context, const Linear& x, const Linear& count) {
  auto first = [start = x.offset, factors = count.offset](Context& thread) {
    thread.reserve_bits(mpz_get_d(IntegerView(factors)));
    return product_over(thread, 0, factors.small(), [&](std::int64_t i) { return add(thread, start, i); });
  };
  const Value largest = add(context, absolute(context, x.offset), count.offset);
  const LogBounds each{-bounds_of(denominator(x.offset)).high, bounds_of(largest).high};
  return starting_at(context, count.offset, {first, each * as_number(count.offset)},
                     over(context, gamma_ratio(context, add(context, x, count)), gamma_ratio(context, x)));
}

}  // namespace

std::int64_t factors_gained(const Value& slope) {
  if (!slope.is_small() || bit_count(slope) > max_slope_bits) throw Obstacle{};
  return slope.small();
}

RationalFunction factorial_ratio(Context& context, const Linear& n) {
  return gamma_ratio(context, add(context, n, Linear{0, 1}));
}

Value product_over(Context& context, std::int64_t from, std::int64_t to,
                   FunctionRef<Value(std::int64_t)> factor) {
  if (to - from <= 1) return to == from ? Value(1) : factor(from);
  context.poll();
  const std::int64_t middle = from + (to - from) / 2;
  const Value left = product_over(context, from, middle, factor);
  return multiply(context, left, product_over(context, middle, to, factor));
}

Terms exponential(Stretch& stretch, const Value& base, const Linear& exponent) {
  Context& context = stretch.context;
  if (!exponent.slope.is_integer()) throw Obstacle{};
  if (base.is_zero()) return raise(stretch, {}, stretch.sign_of(as_terms(from_linear(context, exponent))));
  auto first = [base, offset = exponent.offset](Context& thread) { return power(thread, base, offset); };
  return starting_at(context, exponent.offset, {first, bounds_of(base) * as_number(exponent.offset)},
                     {lowest_terms(context, power(context, base, exponent.slope))});
}

Terms factorial(Stretch& stretch, const Linear& n) {
  const Linear count = natural(stretch, n);
  auto first = [offset = count.offset](Context& thread) { return factorial(thread, offset); };
  return starting_at(stretch.context, count.offset, {first, factorial_bounds(count.offset)},
                     factorial_ratio(stretch.context, count));
}

Terms binomial(Stretch& stretch, const Linear& n, const Linear& k) {
  Context& context = stretch.context;
  const Linear all = natural(stretch, n);
  const Linear chosen = natural(stretch, k);
  const Linear left = subtract(context, all, chosen);
  if (stretch.is_negative(left)) return {};
  auto first = [all, chosen](Context& thread) { return binomial(thread, all.offset, chosen.offset); };
  const RationalFunction parts =
      multiply(context, factorial_ratio(context, chosen), factorial_ratio(context, left));
  const LogBounds bounds =
      factorial_bounds(all.offset) + (factorial_bounds(chosen.offset) + factorial_bounds(left.offset)) * -1;
  return starting_at(context, chosen.offset, {first, bounds},
                     over(context, factorial_ratio(context, all), parts));
}

Terms rising(Stretch& stretch, const Linear& start, const Value& step, const Linear& count) {
  Context& context = stretch.context;
  const Linear factors = natural(stretch, count);
  if (step.is_zero()) {
    const Terms base = as_terms(from_linear(context, start));
    if (factors.slope.is_zero()) return raise(stretch, base, factors.offset);
    return exponential(stretch, as_constant(context, base), factors);
  }

  Linear x{lowest_terms(context, divide(context, start.slope, step)),
           lowest_terms(context, divide(context, start.offset, step))};
  if (!x.slope.is_integer()) stretch.need_period(denominator(x.slope));
  Value unit = step;
  if (x.offset.is_integer() && stretch.is_negative(subtract(context, x, Linear{0, 1}))) {
    // Whole numbers from 0 or below: they pass 0, or are the negatives of those from 1 - x - count on.
    const Linear last = add(context, x, subtract(context, factors, Linear{0, 1}));
    if (!stretch.is_negative(last)) return {};
    x = subtract(context, Linear{}, last);
    unit = negate(context, step);
  }
  return multiply(context, exponential(stretch, unit, factors), pochhammer(context, x, factors));
}

}  // namespace primrec::runtime::series
