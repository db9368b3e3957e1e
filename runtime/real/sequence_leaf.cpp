#include "runtime/real/sequence_leaf.h"

#include <algorithm>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/closure.h"

namespace primrec::runtime {
namespace real {
namespace {

// Elements are computed this much finer than the modulus, so that their own error hardly counts.
constexpr std::int64_t element_guard = 16;
// For the fixed digits: only an element within 2^-50 of a tie is needed exactly.
constexpr std::int64_t fixed_bits = 120;
constexpr std::int64_t highest_low_check = 1024;

class ClosureSequence final : public Sequence {
 public:
  ClosureSequence(Value element, Value modulus)
      : element_(std::move(element)), modulus_(std::move(modulus)) {}

  Value modulus(Context& context, std::uint64_t bits) override {
    return modulus_.as<Closure>().call(context, {Value::from_unsigned(bits)});
  }
  bool promised() const override { return true; }
  Approximation approximate(Context& context, const Value& index, std::uint64_t) override {
    const Value value = exact(context, index);
    return {numerator(value), denominator(value)};
  }
  Value exact(Context& context, const Value& index) override {
    return element_.as<Closure>().call(context, {index});
  }

 private:
  Value element_;
  Value modulus_;
};

std::string index_text(Context& context, const Value& index) {
  constexpr std::uint64_t longest = 200;
  const std::uint64_t bits = bit_count(index);
  return bits <= longest ? to_text(context, index) : "a number of " + std::to_string(bits) + " bits";
}

[[noreturn]] void refuse_modulus(Context& context, const Value& i, const Value& j, std::int64_t bits) {
  const std::string exponent = std::to_string(bits);
  throw Error(Failure::program, "the modulus does not hold for e = " + exponent + ": q(" +
                                    index_text(context, i) + ") and q(" + index_text(context, j) +
                                    ") differ by 2^-" + exponent + " or more");
}

bool provably_apart(Context& context, const Ball& a, const Ball& b, std::int64_t bits) {
  return offset_from(context, a, b).view().lower() >= Magnitude::power_of_two(-bits);
}

}  // namespace

SequenceLeaf::Element SequenceLeaf::element(Context& context, Value index, std::int64_t bits) {
  const Approximation found = sequence_->approximate(context, index, static_cast<std::uint64_t>(bits));
  const IntegerView top(found.numerator);
  const IntegerView bottom(found.denominator);
  const BallView dividend(top, found.exponent);
  const std::int64_t whole_bits =
      std::max<std::int64_t>(dividend.length() + found.exponent - BallView(bottom).length(), 0);
  Ball ball = Arithmetic(context, whole_bits + bits + 8).divide(dividend, BallView(bottom));
  ball.radius = ball.radius + Magnitude::power_of_two(-bits);
  return {std::move(index), std::move(ball)};
}

// Exactly floor(q 2^bits + 1/2), however the sequence approximates.
Integer SequenceLeaf::rounded(Context& context, const Element& element, std::int64_t bits) {
  Integer nearest = round_scaled(context, element.ball, bits);
  const Ball distance = offset_from(context, element.ball, BallView(nearest, -bits));
  if (distance.view().upper() < Magnitude::power_of_two(-bits - 1)) return nearest;
  const Value twice =
      multiply(context, sequence_->exact(context, element.index), power(context, 2, bits + 1));
  const Value halves = floor(context, twice);
  return round_scaled(context, BallView(IntegerView(halves)), -1);
}

void SequenceLeaf::check_next(Context& context, const Element& known, std::int64_t bits,
                              std::int64_t promised_bits) {
  const Element next = element(context, add(context, known.index, 1), bits);
  if (provably_apart(context, known.ball, next.ball, promised_bits)) {
    refuse_modulus(context, known.index, next.index, promised_bits);
  }
}

// At e = 1, 2, 4, ..., compares q(C(e)) and a few elements after it with one another and with the best. No
// index passes the best, so this costs a fraction of what the best did.
void SequenceLeaf::check_low_precisions(Context& context, const Element& best, std::int64_t bits) {
  for (std::int64_t low = std::max<std::int64_t>(2 * checked_bits_, 1);
       low <= std::min(bits / 2, highest_low_check); low *= 2) {
    const Value start = sequence_->modulus(context, static_cast<std::uint64_t>(low));
    std::vector<Element> probes;
    for (Value index : {start, add(context, start, 1), add(context, start, 2), add(context, start, 3)}) {
      if (compare(context, index, best.index) >= 0) break;
      probes.push_back(element(context, std::move(index), low + 64));
    }
    const Ball coarse = Ball(best.ball.view().cut_at(-low - 64));
    for (std::size_t i = 0; i < probes.size(); ++i) {
      if (provably_apart(context, probes[i].ball, coarse, low))
        refuse_modulus(context, probes[i].index, best.index, low);
      for (std::size_t j = 0; j < i; ++j) {
        if (provably_apart(context, probes[j].ball, probes[i].ball, low)) {
          refuse_modulus(context, probes[j].index, probes[i].index, low);
        }
      }
    }
    checked_bits_ = low;
  }
}

Ball SequenceLeaf::enclose(Context& context, std::int64_t bits, const Ball*) {
  Element best =
      element(context, sequence_->modulus(context, static_cast<std::uint64_t>(bits)), bits + element_guard);
  if (promised()) {
    check_next(context, best, bits + element_guard, bits);
    check_low_precisions(context, best, bits);
  }
  best_index_ = best.index;
  best.ball.radius = best.ball.radius + Magnitude::power_of_two(-bits);
  return std::move(best.ball);
}

Ball SequenceLeaf::enclose_afresh(Context& context, std::int64_t bits) {
  const Value index = sequence_->modulus(context, static_cast<std::uint64_t>(bits));
  Ball ball;
  ball.mantissa = rounded(context, element(context, index, bits + 64), bits);
  ball.exponent = -bits;
  ball.radius = Magnitude(1.5, -bits);
  return ball;
}

void SequenceLeaf::fix_next_digit(Context& context) {
  const std::uint64_t position = fixed_numerators_.size();
  const auto bits = static_cast<std::int64_t>(position);
  const Value earlier = position == 0 ? sequence_->modulus(context, 1) : last_fixed_.index;
  const Value later = sequence_->modulus(context, position + 2);
  const bool rises = compare(context, later, earlier) > 0;
  Element current = position > 0 && !rises ? Element{earlier, Ball(last_fixed_.ball.view())}
                                           : element(context, rises ? later : earlier, fixed_bits);
  Integer nearest = rounded(context, current, bits);
  Value numerator = take_integer(context, nearest);
  if (position > 0) {
    const Value digit = subtract(context, numerator, multiply(context, fixed_numerators_.back(), 2));
    if (bit_count(digit) > 1 || provably_apart(context, last_fixed_.ball, current.ball, bits + 1)) {
      refuse_modulus(context, earlier, current.index, bits + 1);
    }
  }
  check_next(context, current, fixed_bits, bits + 2);
  fixed_numerators_.push_back(std::move(numerator));
  last_fixed_ = std::move(current);
}

Value SequenceLeaf::fixed_numerator(Context& context, std::uint64_t position) {
  const std::lock_guard lock(busy);
  while (fixed_numerators_.size() <= position) fix_next_digit(context);
  return fixed_numerators_[position];
}

void SequenceLeaf::refuse_fixed_digits(Context& context) {
  const std::lock_guard lock(busy);
  refuse_modulus(context, last_fixed_.index, best_index_, fixed_digits + 2);
}

Ref<Sequence> sequence_of_closures(Value element, Value modulus) {
  return make<ClosureSequence>(std::move(element), std::move(modulus));
}

}  // namespace real

Value limit_of(Context& context, Ref<Sequence> sequence) {
  return real::make_leaf(context, make<real::SequenceLeaf>(std::move(sequence)));
}

}  // namespace primrec::runtime
