#include "runtime/real/apply.h"

#include <algorithm>
#include <optional>

#include "runtime/exact/arithmetic.h"
#include "runtime/real/overflow.h"

namespace primrec::runtime::real {
namespace {

// An operand of an operation: exact, or the ball of a node.
class Operand {
 public:
  Operand(const Value& value, const Enclosure* enclosure) : value_(value), enclosure_(enclosure) {}

  const Value& value() const { return value_; }
  bool is_fraction() const { return value_.is(Object::Kind::fraction); }

  // Valid for as long as this lives.
  BallView ball(const Arithmetic& arithmetic) {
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
    case Operation::power:
      if (second.is_fraction()) return rational_power(arithmetic, x(), exact, edge);
      return real_power(arithmetic, x(), y(), edge);
    case Operation::integer_power: return arithmetic.power(x(), exact);
    case Operation::root: return root(arithmetic, x(), exact, edge);
    case Operation::negate: return arithmetic.rounded(x().negated());
    case Operation::abs: return arithmetic.rounded(x().absolute());
    default: return apply_function(arithmetic, operation, x(), edge);
  }
}

}  // namespace

Ref<const Enclosure> apply(Context& context, const Node& node, Inputs inputs, std::int64_t precision,
                           Edge edge) {
  const Arithmetic arithmetic(context, precision + operation_guard);
  if (std::ranges::any_of(inputs, [](const Enclosure* input) { return input && input->overflowed; }))
    return apply_past_range(arithmetic, node, inputs, precision);
  Operand first(node.operand(0), inputs[0]);
  Operand second(node.operand(1), inputs[1]);
  try {
    return make<Enclosure>(context, apply_to_balls(arithmetic, node.operation(), first, second, edge),
                           precision);
  } catch (const Overflow&) {
    return apply_past_range(arithmetic, node, inputs, precision);
  }
}

}  // namespace primrec::runtime::real
