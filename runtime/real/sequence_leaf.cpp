#include "runtime/real/sequence_leaf.h"

#include <algorithm>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/closure.h"

namespace primrec::runtime {
namespace real {
namespace {

// Elements are computed this much finer than the modulus, so that their own error hardly counts.
constexpr std::int64_t element_guard = 16;
// For the fixed digits: only an element within 2^-50 of a tie is needed more finely.
constexpr std::int64_t fixed_bits = 120;
constexpr std::int64_t finest_tie_bits = 1024;
constexpr std::int64_t highest_probe = 1024;
constexpr int probes_per_precision = 4;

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
  context.poll();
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
Integer SequenceLeaf::rounded(Context& context, const Element& known, std::int64_t bits) {
  // The exact element may be out of reach, as in a series of 1 / 2^k!, so finer approximations come first.
  for (Ball ball(known.ball.view());;) {
    Integer nearest = round_scaled(context, ball, bits);
    const Ball distance = offset_from(context, ball, BallView(nearest, -bits));
    const Ball past_tie = offset_from(context, distance.view().absolute(), Ball(1, -bits - 1));
    if (past_tie.view().is_negative()) return nearest;
    if (ball.view().accuracy() > bits + finest_tie_bits) break;
    ball = element(context, known.index, 4 * ball.view().accuracy()).ball;
  }
  const Value twice = multiply(context, sequence_->exact(context, known.index), power(context, 2, bits + 1));
  const Value halves = floor(context, twice);
  return round_scaled(context, BallView(IntegerView(halves)), -1);
}

void SequenceLeaf::check_later(Context& context, const Element& known, std::int64_t bits,
                               std::int64_t promised_bits) {
  const auto check = [&](const Value& index) {
    if (provably_apart(context, known.ball, element(context, index, bits).ball, promised_bits))
      refuse_modulus(context, known.index, index, promised_bits);
  };
  const Value next = add(context, known.index, 1);
  check(next);
  if (const auto far = sequence_->witness(context, next, static_cast<std::uint64_t>(promised_bits)))
    check(*far);
}

// Of two elements, the earlier one's promise covers both.
void SequenceLeaf::check_pair(Context& context, const Probe& a, const Probe& b) {
  if (compare(context, a.element.index, b.element.index) > 0) return check_pair(context, b, a);
  if (provably_apart(context, a.element.ball, b.element.ball, a.promised_bits)) {
    refuse_modulus(context, a.element.index, b.element.index, a.promised_bits);
  }
}

// At e = 1, 2, 4, ..., compares q(C(e)) and the next few elements with all probes so far. No index reaches
// `costly`, so this takes a fraction of what that element will, and may spare the wait for it.
void SequenceLeaf::probe_low_precisions(Context& context, const Value& costly, std::int64_t bits) {
  for (; next_probed_bits_ <= std::min(bits / 2, highest_probe); next_probed_bits_ *= 2) {
    Value index = sequence_->modulus(context, static_cast<std::uint64_t>(next_probed_bits_));
    if (compare(context, index, costly) >= 0) return;
    for (int taken = 0; taken < probes_per_precision && compare(context, index, costly) < 0; ++taken) {
      Probe probe = {element(context, index, next_probed_bits_ + 64), next_probed_bits_};
      for (const Probe& other : probes_) check_pair(context, other, probe);
      probes_.push_back(std::move(probe));
      index = add(context, index, 1);
    }
  }
}

Ball SequenceLeaf::enclose(Context& context, std::int64_t bits, const Ball* earlier) {
  Value index = sequence_->modulus(context, static_cast<std::uint64_t>(bits));
  // Cheap probes come first, so that a broken modulus is named even if the element is out of reach.
  const Value cheap = 1 << 20;
  if (promised()) probe_low_precisions(context, compare(context, index, cheap) < 0 ? index : cheap, bits);
  Probe best = {element(context, std::move(index), bits + element_guard), bits};
  if (promised()) {
    probe_low_precisions(context, best.element.index, bits);
    for (const Probe& other : probes_) check_pair(context, other, best);
    if (earlier) check_pair(context, {{best_index_, Ball(earlier->view())}, best_bits_}, best);
    check_later(context, best.element, bits + element_guard, bits);
  }
  best_index_ = best.element.index;
  best_bits_ = bits;
  Ball ball = std::move(best.element.ball);
  ball.radius = ball.radius + Magnitude::power_of_two(-bits);
  return ball;
}

Ball SequenceLeaf::enclose_afresh(Context& context, std::int64_t bits) {
  const Value index = sequence_->modulus(context, static_cast<std::uint64_t>(bits));
  Ball ball;
  ball.mantissa = rounded(context, element(context, index, bits + 64), bits);
  ball.exponent = -bits;
  ball.radius = Magnitude(1.5, -bits);
  return ball;
}

double SequenceLeaf::terms_for(Context& context, std::int64_t bits) {
  if (!promised()) return 0;
  const auto precision = static_cast<std::uint64_t>(bits);
  const Value terms = sequence_->terms_for(context, sequence_->modulus(context, precision), precision);
  return BallView(IntegerView(terms)).size().to_double();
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
  check_later(context, current, fixed_bits, bits + 2);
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
