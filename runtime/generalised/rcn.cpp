#include "runtime/generalised/rcn.h"

#include <string>

#include "runtime/exact/arithmetic.h"
#include "runtime/real/digit_leaf.h"

namespace primrec::runtime::generalised {
namespace {

constexpr std::uint64_t position_limit = std::uint64_t{1} << 62;

const real::DigitLeaf& leaf_of(const Value& rcn) { return *real::leaf_of<real::DigitLeaf>(rcn); }

// A leaf has no other use for its node's second operand.
const Value& counter_of(const real::Node& node) { return node.operand(1); }

}  // namespace

Value make_rcn(Context& context, Value integer, Value digits, Value counter) {
  Value leaf(make<real::DigitLeaf>(std::move(integer), std::move(digits), false));
  return real::make_node(context, real::Operation::leaf, std::move(leaf), std::move(counter));
}

bool is_rcn(const Value& x) {
  const real::Node* node = real::node_of(x);
  return node && counter_of(*node).is(Object::Kind::closure);
}

RcnDigits::RcnDigits(const Value& rcn) : function_(leaf_of(rcn).function()) {}

int RcnDigits::read(Context& context, std::uint64_t position) {
  if (position == 0) throw Error(Failure::program, "digits are numbered from 1");
  if (position >= position_limit)
    throw Error(Failure::memory, "the position of a digit is too large: it must be below 2^62");
  std::uint64_t plus = 0;
  std::uint64_t minus = 0;
  function_.fill(context, {position, 1, &plus, &minus}, carry_);
  return plus != 0;
}

Value fuel_after_digits(Context& context, const Value& rcn, std::uint64_t first, std::uint64_t last,
                        Value fuel) {
  const Closure& counter = counter_of(rcn.as<real::Node>()).as<Closure>();
  for (std::uint64_t position = first; position <= std::min(last, position_limit) && !fuel.is_zero();
       ++position) {
    context.step();
    fuel = counter.call(context, {Value::from_unsigned(position), fuel});
  }
  return fuel;
}

void write_rcn_digits(Context& context, const Value& rcn, std::uint64_t first, std::uint64_t count,
                      TextSink sink) {
  RcnDigits digits(rcn);
  for (std::uint64_t offset = 0; offset < count; ++offset)
    sink(digits.read(context, first + offset) != 0 ? "+" : "0");
}

// A run of ones that never ends would carry into the 0 before it, so each 0 makes certain what precedes it.
void write_unsigned_rcn_digits(Context& context, const Value& rcn, std::uint64_t first, std::uint64_t count,
                               TextSink sink) {
  RcnDigits digits(rcn);
  const std::uint64_t end = first + count;
  std::uint64_t last_zero = 0;
  for (std::uint64_t position = 1; last_zero < end; ++position) {
    if (position >= end && position - end >= context.limits().lookahead) {
      const std::string doubtful =
          last_zero == 0 ? "the floor" : "binary digit " + std::to_string(std::max(last_zero, first));
      throw Error(Failure::undecided, "undecided: " + doubtful + " is not certain, as only ones follow it");
    }
    if (digits.read(context, position) != 0) continue;
    if (last_zero == 0) sink(to_text(context, leaf_of(rcn).integer()) + '\n');
    for (std::uint64_t known = std::max(last_zero, first); known < std::min(position, end); ++known)
      sink(known == last_zero ? "0" : "1");
    last_zero = position;
  }
}

}  // namespace primrec::runtime::generalised
