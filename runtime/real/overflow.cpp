#include "runtime/real/overflow.h"

#include <algorithm>
#include <cmath>

#include "runtime/real/size.h"

namespace primrec::runtime::real {
namespace {

// No memory holds this many digits, so a number past 2 to this power is huge, and its reciprocal tiny.
constexpr Log far_log2 = 0x1p40L;

Size size_of_operand(const Node& node, Inputs inputs, std::size_t index) {
  const Enclosure* input = inputs[index];
  if (!input) return size_of_exact(node.operand(index));
  const Size size = size_of(input->ball);
  return {size.sign, size.low, input->overflowed ? infinity : size.high};
}

// Of sinh or cosh, whose magnitude is from e^|x| / 4 to e^|x| once |x| >= 1.
Size hyperbolic_size(const Size& x, int sign) {
  return x.low < 0 ? Size() : exponential(absolute(x)) * Size{sign, -2, 0};
}

Size size_of_result(const Node& node, const Size& x, const Size& y) {
  const Size one = size_of_exact(1);
  switch (node.operation()) {
    case Operation::add: return x + y;
    case Operation::subtract: return x - y;
    case Operation::multiply: return x * y;
    case Operation::divide: return y.may_be_zero() ? Size() : x / y;
    case Operation::power: return x.sign > 0 ? power(x, y) : Size();
    case Operation::integer_power:
      return power(x, y).with_sign(is_odd(node.operand(1)) ? x.sign : x.sign * x.sign);
    case Operation::sqrt:
    case Operation::root:
      if (x.sign < 0 && !is_odd(node.operand(1))) refuse_argument(node.operation());
      return power(x, one / y).with_sign(x.sign);
    case Operation::negate: return -x;
    case Operation::abs: return absolute(x);
    case Operation::exp: return exponential(x);
    case Operation::sinh: return hyperbolic_size(x, x.sign);
    case Operation::cosh: return hyperbolic_size(x, 1);
    default: return {};
  }
}

// Past 2^n, both atan and tanh move by less than 2^-n.
Ball limit_at_infinity(const Arithmetic& arithmetic, Operation function, int sign) {
  const std::int64_t far = arithmetic.precision();
  Ball limit = apply_function(arithmetic, function, Ball(sign, far), Edge::accept);
  limit.radius = limit.radius + Magnitude::power_of_two(-far);
  return limit;
}

std::int64_t as_exponent(Log log) {
  constexpr auto limit = static_cast<Log>(exponent_limit);
  return static_cast<std::int64_t>(std::clamp(log, -limit, limit));
}

}  // namespace

Ref<const Enclosure> apply_past_range(const Arithmetic& arithmetic, const Node& node, Inputs inputs,
                                      std::int64_t precision) {
  const auto enclosure = [&](Ball ball) {
    return make<Enclosure>(arithmetic.context(), std::move(ball), precision);
  };
  const Operation operation = node.operation();
  const Size x = size_of_operand(node, inputs, 0);
  const Size y = size_of_operand(node, inputs, 1);
  if (operation == Operation::atan || operation == Operation::tanh)
    return enclosure(limit_at_infinity(arithmetic, operation, x.sign));
  if (const int order = (x - y).sign;
      order != 0 && (operation == Operation::min || operation == Operation::max)) {
    const std::size_t chosen = (order < 0) == (operation == Operation::min) ? 0 : 1;
    if (inputs[chosen]) return Ref<const Enclosure>(inputs[chosen]);
    return enclosure(arithmetic.from_exact(node.operand(chosen)));
  }

  const Size result = size_of_result(node, x, y);
  if (result.high < -far_log2)
    return enclosure(Ball::around_zero(Magnitude::power_of_two(as_exponent(result.high))));
  if (result.low > far_log2 && result.sign != 0) {
    Ref<Enclosure> huge = enclosure(Ball(result.sign, as_exponent(result.low)));
    huge->overflowed = true;
    return huge;
  }
  for (const Enclosure* input : inputs) {
    if (input && input->ball.view().lower() < input->ball.radius)
      throw NeedsPrecision{"a number that may be zero meets one too large to represent", input->ball.radius};
  }
  throw Overflow();
}

}  // namespace primrec::runtime::real
