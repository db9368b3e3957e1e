#include "runtime/series/recurrent_sum.h"

#include "runtime/series/recurrence.h"

namespace primrec::runtime::series {
namespace {

constexpr std::int64_t guard_bits = 64;

// What takes a factor's states from term j - 1 to term j. Before term 0 they are all 1.
AffineMap advance(Context& context, const Recurrent& factor, std::uint64_t j) {
  const auto one_step = [&](Context& thread, std::uint64_t i) {
    return AffineMap::of_rows(thread, factor.states, elements_of_call(thread, *factor.steps, i));
  };
  const std::uint64_t to = factor.offset + factor.slope * j;
  const std::uint64_t from = j == 0 ? 0 : to - factor.slope;
  AffineMap steps = from < to ? Steps{one_step}.product(context, from, to)
                              : AffineMap::of_diagonal(context, std::vector<Value>(factor.states, 1));
  if (j > 0) return steps;
  return compose(context, AffineMap::of_diagonal(context, elements_of_call(context, *factor.starts, 0)),
                 steps);
}

}  // namespace

RecurrentSum::RecurrentSum(std::vector<Recurrent> factors) : factors_(std::move(factors)) {
  for (const Recurrent& factor : factors_) {
    products_ *= factor.states;
    wanted_ = wanted_ * factor.states + factor.state;
  }
}

std::vector<Value> RecurrentSum::start() const {
  std::vector<Value> states(products_, 1);
  states.emplace_back();
  return states;
}

AffineMap RecurrentSum::step(Context& context, const Summand& summand, std::uint64_t j, bool counted) const {
  AffineMap joint = advance(context, factors_.front(), j);
  for (std::size_t i = 1; i < factors_.size(); ++i)
    joint = tensor_product(context, joint, advance(context, factors_[i], j));

  const auto index = static_cast<std::int64_t>(j);
  const Value q = j == 0 ? denominator(summand.start) : evaluate(context, summand.q, index);
  const Value p =
      multiply(context, j == 0 ? numerator(summand.start) : evaluate(context, summand.p, index), sign(q));
  const Value weight =
      counted ? multiply(context, evaluate(context, summand.a, index), summand.opaque_factor(context, index))
              : 0;

  AffineMap map = AffineMap::zero(products_ + 1);
  for (std::size_t column = 0; column < products_; ++column) {
    for (std::size_t row = 0; row < products_; ++row)
      map.at(row, column) = multiply(context, p, joint.at(row, column));
    map.at(products_, column) = multiply(context, weight, map.at(wanted_, column));
  }
  map.denominator = multiply(context, joint.denominator, absolute(context, q));
  map.at(products_, products_) = map.denominator;
  return map;
}

// How many bits the steps lose is not known beforehand, so the radius of one run tells the next.
Approximation RecurrentSum::approximate(Context& context, const Summand& summand, const Range& range,
                                        std::int64_t bits) {
  const auto map_at = [&](Context& thread, std::uint64_t j) {
    return step(thread, summand, j, j >= range.counted_from);
  };
  Position from = latest_.next <= range.counted_from ? std::exchange(latest_, {}) : Position();
  for (std::int64_t precision = bits + guard_bits;; from = {}) {
    const real::Arithmetic arithmetic(context, precision);
    if (from.next == 0)
      for (const Value& state : start()) from.states.push_back(arithmetic.from_exact(state));
    std::vector<real::Ball> states =
        Steps{map_at}.run(arithmetic, std::move(from.states), from.next, range.to);
    const real::Ball sum = std::exchange(states.back(), {});
    const std::int64_t missing = bits + 1 - sum.view().accuracy();
    if (missing <= 0) {
      latest_ = {range.to, std::move(states)};
      real::Integer units = real::floor_scaled(context, sum, bits + 1);
      return {take_integer(context, units), 1, -bits - 1};
    }
    if (from.next == 0) precision += missing + guard_bits;
  }
}

Value RecurrentSum::exact(Context& context, const Summand& summand, std::uint64_t count) const {
  const auto map_at = [&](Context& thread, std::uint64_t j) { return step(thread, summand, j, true); };
  return Steps{map_at}.run(context, start(), Value::from_unsigned(count)).back();
}

}  // namespace primrec::runtime::series
