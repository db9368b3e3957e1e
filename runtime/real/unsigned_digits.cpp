#include <algorithm>

#include "runtime/digits/planes.h"
#include "runtime/digits/stream.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/multiply/modular_power.h"
#include "runtime/real/decide.h"
#include "runtime/real/digit_leaf.h"
#include "runtime/real/expansion.h"
#include "runtime/real/refine.h"

namespace primrec::runtime {
namespace {

using namespace real;

constexpr digits::Symbols binary = {'0', '1', '?'};
// From here on, the places before the first one asked for are skipped if the number allows it.
constexpr std::uint64_t far_position = 1 << 20;

// The digits of a local number after its first `skipped`, moved up to follow the point.
class Tail final : public Leaf {
 public:
  Tail(Value number, std::uint64_t skipped) : number_(std::move(number)), skipped_(skipped) {}

  Ball enclose(Context& context, std::int64_t bits, const Ball* /*earlier*/) override {
    return enclose_afresh(context, bits);
  }

  Ball enclose_afresh(Context& context, std::int64_t bits) override {
    const auto count = static_cast<std::uint64_t>(bits);
    const digits::Planes planes(context, count);
    const DigitBlock block = planes.block(skipped_ + 1, count);
    fill_digits(context, number_, block);
    return sum_of_digits(context, Integer(), block, bits);
  }

 private:
  Value number_;
  std::uint64_t skipped_;
};

// A number that differs from x * 2^skipped by an integer, for an x that is exact or local.
Value shifted_fraction(Context& context, const Value& x, std::uint64_t skipped) {
  if (!x.is_exact()) return make_leaf(context, make<Tail>(x, skipped));
  IntegerResult power(context);
  large::modular_power(context, power, IntegerView(2), IntegerView(Value::from_unsigned(skipped)),
                       IntegerView(denominator(x)));
  return multiply(context, x, power.finish());
}

// The digits of a `prcn` form are certain up to any later 0.
bool has_later_zero(Context& context, const DigitLeaf& leaf, std::uint64_t last) {
  Carry carry;
  for (std::uint64_t ahead = 1; ahead <= context.limits().lookahead; ++ahead) {
    std::uint64_t plus = 0;
    std::uint64_t minus = 0;
    context.poll();
    leaf.function().fill(context, {last + ahead, 1, &plus, &minus}, carry);
    if (plus == 0) return true;
  }
  return false;
}

// The binary places of a number up to `last`, as far as the lookahead settles them.
class Places {
 public:
  Places(Context& context, const Value& x, std::uint64_t last)
      : last_(last), point_(static_cast<std::int64_t>(last)) {
    context.reserve_bits(static_cast<double>(last));
    Location location = locate(context, x, Ball(1, point_), false);
    // Next to a multiple of 2^-last, the places that it shares with the multiple below are certain.
    if (location.side == Side::unknown)
      doubtful_ = std::min<std::uint64_t>(mpz_scan1(location.integer, 0), last) + 1;
    whole_ = floor_scaled(context, BallView(location.integer), -point_);
    mpz_fdiv_r_2exp(fraction_, location.integer, last);
  }

  Value floor(Context& context) const {
    if (doubtful_ > last_) give_up(context, "the floor is not certain");
    return copy_integer(context, whole_);
  }

  // From `first` on. A message adds `skipped` to the position that it names.
  void write(Context& context, std::uint64_t first, std::uint64_t skipped, TextSink sink) const {
    const std::uint64_t end = std::max(last_ + 1 - doubtful_, first);
    const auto fill = [&](Context&, const DigitBlock& block) { digits::copy_bits(block, fraction_, point_); };
    if (end > first) digits::stream(context, {fill, false}, first, end - first, binary, sink);
    if (end <= last_) give_up(context, "binary digit " + std::to_string(skipped + end) + " is not certain");
  }

 private:
  std::uint64_t last_;
  std::int64_t point_;
  std::uint64_t doubtful_ = 0;  // how many at the end, counting the floor as one
  Integer whole_;
  Integer fraction_;
};

}  // namespace

void write_unsigned_digits(Context& context, const Value& x, std::uint64_t first, std::uint64_t count,
                           TextSink sink) {
  check_positions(first, count);
  const std::uint64_t last = first + count - 1;
  const auto write_floor = [&](const Value& floor) { sink(to_text(context, floor) + '\n'); };
  const DigitLeaf* leaf = leaf_of<DigitLeaf>(x);
  if (leaf && !leaf->function().is_signed && has_later_zero(context, *leaf, last)) {
    write_floor(leaf->integer());
    write_digits(context, x, first, count, sink, binary.plus);
  } else if (first >= far_position && (x.is_exact() || as_local(x))) {
    write_floor(Places(context, x, 0).floor(context));
    Places(context, shifted_fraction(context, x, first - 1), count).write(context, 1, first - 1, sink);
  } else {
    const Places places(context, x, last);
    write_floor(places.floor(context));
    places.write(context, first, 0, sink);
  }
}

}  // namespace primrec::runtime
