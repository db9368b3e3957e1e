#include "runtime/generalised/ngcn.h"

#include <vector>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/closure.h"
#include "runtime/exact/integer.h"

namespace primrec::runtime::generalised {
namespace {

// A digit that may still change.
struct OpenDigit {
  std::uint64_t position;
  Value versions;
  std::uint64_t changes_left;
  Charge charge;
  // The versions are read as a digit function, so one that runs a program for m steps goes on where it was.
  Carry carry = {};
  bool value = false;

  bool read(Context& context, std::uint64_t version) {
    std::uint64_t plus = 0;
    std::uint64_t minus = 0;
    context.step();
    versions.as<Closure>().fill(context, {version, 1, &plus, &minus}, carry);
    return (plus | minus) != 0;
  }

  // Whether this version changes it.
  bool follow(Context& context, std::uint64_t version) {
    if (read(context, version) == value) return false;
    value = !value;
    --changes_left;
    return true;
  }
};

class Revisions final : public Approximants {
 public:
  Revisions(Value integer, Value versions, Value changes)
      : versions_(std::move(versions)), changes_(std::move(changes)), numerator_(std::move(integer)) {}

  Value next(Context& context) override {
    ++length_;
    OpenDigit newest = catch_up(context);
    numerator_ = add(context, multiply(context, numerator_, 2), newest.value ? 1 : 0);
    for (OpenDigit& digit : open_) {
      if (!digit.follow(context, length_)) continue;
      const Value weight = two_to(context, length_ - digit.position);
      numerator_ = digit.value ? add(context, numerator_, weight) : subtract(context, numerator_, weight);
    }
    open_.push_back(std::move(newest));
    std::erase_if(open_, [](const OpenDigit& digit) { return digit.changes_left == 0; });
    return unreduced_fraction(context, numerator_, two_to(context, length_));
  }

 private:
  static Value two_to(Context& context, std::uint64_t exponent) {
    return power(context, 2, Value::from_unsigned(exponent));
  }

  // The newest digit, after all its versions so far.
  OpenDigit catch_up(Context& context) const {
    const Value position = Value::from_unsigned(length_);
    OpenDigit digit = {length_, versions_.as<Closure>().call(context, {position}),
                       to_unsigned(changes_.as<Closure>().call(context, {position})).value_or(unlimited),
                       Charge(context, sizeof(OpenDigit) + sizeof(Closure))};
    digit.value = digit.read(context, 1);
    for (std::uint64_t version = 2; version <= length_ && digit.changes_left != 0; ++version)
      digit.follow(context, version);
    return digit;
  }

  Value versions_;
  Value changes_;
  std::uint64_t length_ = 0;
  Value numerator_;  // over 2^length_
  std::vector<OpenDigit> open_;
};

}  // namespace

std::unique_ptr<Approximants> Ngcn::approximants() const {
  return std::make_unique<Revisions>(integer_, versions_, changes_);
}

}  // namespace primrec::runtime::generalised
