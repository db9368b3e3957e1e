#include "runtime/real/digit_leaf.h"

#include "runtime/digits/planes.h"
#include "runtime/digits/vector.h"
#include "runtime/exact/arithmetic.h"

namespace primrec::runtime::real {
namespace {

struct Term {
  DigitLeaf* leaf;
  bool negated;

  digits::DigitFunction function() const {
    digits::DigitFunction result = leaf->function();
    result.negated = negated;
    return result;
  }
};

Term term_of(const Value& x, bool negate) {
  const Signed inner = without_negation(x);
  return {leaf_of<DigitLeaf>(inner.number), inner.negated != negate};
}

// The carry of addition into a position, from the three columns after it.
int carry_from(int next, int second, int third) { return (4 * next + 2 * second + third + 4) >> 3; }

}  // namespace

Ball sum_of_digits(Context& context, Integer head, const DigitBlock& block, std::int64_t bits) {
  Ball sum;
  sum.mantissa = std::move(head);
  digits::append_digits(context, sum.mantissa, block);
  sum.exponent = -bits - static_cast<std::int64_t>(digits::padding_for(block.count));
  sum.radius = Magnitude::power_of_two(-bits);
  return sum;
}

Ball DigitLeaf::extended(Context& context, std::int64_t bits, const Ball* earlier, Carry& carry) const {
  const std::int64_t known = earlier ? earlier->view().accuracy() : 0;
  const auto count = static_cast<std::uint64_t>(bits - known);
  const digits::Planes planes(context, count);
  const DigitBlock block = planes.block(static_cast<std::uint64_t>(known) + 1, count);
  function().fill_in_parallel(context, block, carry);
  Integer head = floor_scaled(context, earlier ? earlier->view() : BallView(IntegerView(integer_)), known);
  return sum_of_digits(context, std::move(head), block, bits);
}

Ball DigitLeaf::enclose(Context& context, std::int64_t bits, const Ball* earlier) {
  // A failure leaves the carry empty, which is always valid.
  Carry carry = std::exchange(carry_, {});
  Ball sum = extended(context, bits, earlier, carry);
  carry_ = std::move(carry);
  return sum;
}

Ball DigitLeaf::enclose_afresh(Context& context, std::int64_t bits) {
  Carry carry;
  return extended(context, bits, nullptr, carry);
}

// No further than asked, since a later digit may fail or be very slow.
void DigitLeaf::extend_prefix(Context& context, std::uint64_t last) {
  if (last > prefix_.capacity()) {
    const std::uint64_t capacity = std::max<std::uint64_t>(last, 2 * prefix_.capacity());
    prefix_charge_ = Charge(context, capacity);
    prefix_.reserve(capacity);
  }
  const std::uint64_t known = prefix_.size();
  const digits::Planes planes(context, last - known);
  const DigitBlock block = planes.block(known + 1, last - known);
  Carry carry = std::exchange(prefix_carry_, {});
  function().fill(context, block, carry);
  prefix_carry_ = std::move(carry);
  prefix_.resize(last);
  digits::fastest_loops().spell(block, digits::as_numbers, reinterpret_cast<char*>(prefix_.data() + known));
}

int DigitLeaf::digit(Context& context, std::uint64_t position) {
  if (function().closure->carries()) {
    const std::lock_guard lock(busy);
    if (position > prefix_.size()) extend_prefix(context, position);
    return prefix_[position - 1];
  }
  std::uint64_t plus = 0;
  std::uint64_t minus = 0;
  Carry unused;
  function().fill(context, {position, 1, &plus, &minus}, unused);
  return static_cast<int>(plus != 0) - static_cast<int>(minus != 0);
}

int LocalNumber::column(Context& context, std::uint64_t position) const {
  const auto term = [&](const digits::DigitFunction& function, DigitLeaf* leaf) {
    return (function.negated ? -1 : 1) * leaf->digit(context, position);
  };
  const int first = term(digits.first, leaves[0]);
  return digits.second ? first + term(*digits.second, leaves[1]) : first;
}

int LocalNumber::digit(Context& context, std::uint64_t position) const {
  int result = column(context, position);
  if (digits.second) {
    const std::array<int, 3> next = {column(context, position + 1), column(context, position + 2),
                                     column(context, position + 3)};
    result += carry_from(next[0], next[1], next[2]) - 2 * carry_from(result, next[0], next[1]);
  }
  return digits.negated ? -result : result;
}

Value LocalNumber::integer_part(Context& context) const {
  const auto term = [&](const digits::DigitFunction& function, DigitLeaf* leaf) {
    return function.negated != digits.negated ? negate(context, leaf->integer()) : leaf->integer();
  };
  Value first = term(digits.first, leaves[0]);
  if (!digits.second) return first;
  const int carry = carry_from(column(context, 1), column(context, 2), column(context, 3));
  return add(context, add(context, first, term(*digits.second, leaves[1])), digits.negated ? -carry : carry);
}

std::optional<LocalNumber> as_local(const Value& x) {
  const auto [number, negated] = without_negation(x);
  if (DigitLeaf* leaf = leaf_of<DigitLeaf>(number)) {
    return LocalNumber{{leaf->function(), std::nullopt, negated}, {leaf, nullptr}};
  }
  const Node* node = node_of(number);
  if (!node || (node->operation() != Operation::add && node->operation() != Operation::subtract)) return {};
  const Term left = term_of(node->operand(0), false);
  const Term right = term_of(node->operand(1), node->operation() == Operation::subtract);
  if (!left.leaf || !right.leaf) return {};
  return LocalNumber{{left.function(), right.function(), negated}, {left.leaf, right.leaf}};
}

}  // namespace primrec::runtime::real
