#include "runtime/real/apply.h"

#include <optional>

#include "runtime/exact/arithmetic.h"

namespace primrec::runtime::real {
namespace {

// A number that has overflowed is past 2^2^57 at first, and stays past 2^2^56 when moderate ones are added.
constexpr std::int64_t overflow_log2 = std::int64_t{1} << 56;
constexpr std::int64_t moderate_log2 = overflow_log2 / 2;

// An operand of an operation: exact, or the ball of a node.
class Operand {
 public:
  Operand(const Value& value, const Enclosure* enclosure) : value_(value), enclosure_(enclosure) {}

  const Value& value() const { return value_; }
  bool is_fraction() const { return value_.is(Object::Kind::fraction); }

  int overflow() const { return enclosure_ ? enclosure_->overflow : 0; }

  // Valid for as long as this lives.
  BallView ball(const Arithmetic& arithmetic) {
    if (overflow() != 0) refuse_size();
    if (enclosure_) return enclosure_->ball;
    if (!is_fraction()) return {integer_.emplace(value_)};
    if (!converted_) converted_ = arithmetic.from_exact(value_);
    return *converted_;
  }

 private:
  const Value& value_;
  const Enclosure* enclosure_;
  std::optional<IntegerView> integer_;
  std::optional<Ball> converted_;
};

// Linear in the precision when the two integers are short.
Ball scaled(const Arithmetic& arithmetic, const BallView& x, const Value& factor, const Value& divisor) {
  return arithmetic.divide(arithmetic.multiply(x, BallView(IntegerView(factor))),
                           BallView(IntegerView(divisor)));
}

Ball apply_to_balls(const Arithmetic& arithmetic, Operation operation, Operand& first, Operand& second,
                    Edge edge) {
  const auto x = [&] { return first.ball(arithmetic); };
  const auto y = [&] { return second.ball(arithmetic); };
  const Value& exact = second.value();
  switch (operation) {
    case Operation::add: return arithmetic.add(x(), y());
    case Operation::subtract: return arithmetic.subtract(x(), y());
    case Operation::multiply:
      if (second.is_fraction()) return scaled(arithmetic, x(), numerator(exact), denominator(exact));
      return arithmetic.multiply(x(), y());
    case Operation::divide:
      if (second.is_fraction()) return scaled(arithmetic, x(), denominator(exact), numerator(exact));
      return arithmetic.divide(x(), y());
    case Operation::min: return arithmetic.minimum(x(), y());
    case Operation::max: return arithmetic.maximum(x(), y());
    case Operation::power: return real_power(arithmetic, x(), y(), edge);
    case Operation::integer_power: return arithmetic.power(x(), exact);
    case Operation::root: return root(arithmetic, x(), exact, edge);
    case Operation::negate: return arithmetic.rounded(x().negated());
    case Operation::abs: return arithmetic.rounded(x().absolute());
    default: return apply_function(arithmetic, operation, x(), edge);
  }
}

// The sign of the result if it is too large for a ball, and otherwise 0.
int overflow_of_result(const Arithmetic& arithmetic, Operation operation, Operand& first, Operand& second) {
  const int x = first.overflow();
  const int y = operation == Operation::subtract ? -second.overflow() : second.overflow();
  switch (operation) {
    case Operation::add:
    case Operation::subtract:
      if (x == 0 && y == 0) return 0;
      return (x == 0 ? first : second).ball(arithmetic).upper().ceil_log2() < moderate_log2 ? x + y : 0;
    case Operation::negate: return -x;
    case Operation::abs: return x * x;
    case Operation::exp:
    case Operation::sinh:
    case Operation::cosh:
      return overflow_of(operation,
                         x == 0 ? first.ball(arithmetic) : Ball(x).view().times_power_of_two(overflow_log2));
    default: return 0;
  }
}

// The operations that bring a number which has overflowed back into range.
Ball apply_to_overflow(const Arithmetic& arithmetic, Operation operation, Operand& first) {
  const Magnitude tiny = Magnitude::power_of_two(-overflow_log2);
  switch (operation) {
    case Operation::divide:
      return arithmetic.finished(Ball::around_zero(first.ball(arithmetic).upper() * tiny));
    case Operation::exp: return Ball::around_zero(tiny);
    case Operation::atan:
    case Operation::tanh: {
      // Past 2^n, both move by less than 2^-n.
      const std::int64_t far = arithmetic.precision();
      Ball limit = apply_function(arithmetic, operation,
                                  Ball(first.overflow()).view().times_power_of_two(far), Edge::accept);
      limit.radius = limit.radius + Magnitude::power_of_two(-far);
      return limit;
    }
    default: refuse_size();
  }
}

}  // namespace

Ref<Enclosure> apply(Context& context, const Node& node, Inputs inputs, std::int64_t precision, Edge edge) {
  const Arithmetic arithmetic(context, precision + operation_guard);
  Operand first(node.operand(0), inputs[0]);
  Operand second(node.operand(1), inputs[1]);
  const int overflow = overflow_of_result(arithmetic, node.operation(), first, second);
  Ball ball;
  if (overflow == 0) {
    const bool in_range = first.overflow() == 0 && second.overflow() == 0;
    ball = in_range ? apply_to_balls(arithmetic, node.operation(), first, second, edge)
                    : apply_to_overflow(arithmetic, node.operation(), first);
  }
  Ref<Enclosure> result = make<Enclosure>(context, std::move(ball), precision);
  result->overflow = overflow;
  return result;
}

}  // namespace primrec::runtime::real
