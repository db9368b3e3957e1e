#include "runtime/real/normalise.h"

#include <algorithm>
#include <bit>
#include <map>

#include "runtime/digits/planes.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/multiply/large.h"
#include "runtime/multiply/modular_power.h"
#include "runtime/real/refine.h"

namespace primrec::runtime::real {
namespace {

constexpr std::int64_t single_blocks = 64;

std::int64_t block_end(std::int64_t position) {
  return position <= single_blocks
             ? position
             : static_cast<std::int64_t>(std::bit_ceil(static_cast<std::uint64_t>(position)));
}

std::int64_t nudge_exponent(std::int64_t position) { return -(block_end(position) + 4 + 62); }

std::int64_t checked_position(std::uint64_t position) {
  if (position >= largest_precision) {
    throw Error(Failure::memory,
                "the position is too large for a number whose digits are not a digit function's");
  }
  return static_cast<std::int64_t>(position);
}

// The binary places of a rational after the first `skipped`, up to `bits`, without computing those before.
// With none skipped, the integer part is kept too.
Ball places_of_exact(Context& context, const Value& x, std::int64_t skipped, std::int64_t bits) {
  const IntegerView top(numerator(x));
  const IntegerView bottom(denominator(x));
  Integer rest;
  mpz_abs(rest, top);
  if (skipped > 0) {
    Integer power;
    large::modular_power(context, power, IntegerView(2), IntegerView(skipped), bottom);
    large::multiply(context, rest, rest, power);
    large::divide(context, nullptr, rest, rest, bottom);
  }
  Ball places;
  large::divide(context, places.mantissa, rest, floor_scaled(context, BallView(rest), bits - skipped),
                bottom);
  if (sign(x) < 0) places.negate();
  places.exponent = -bits;
  if (mpz_sgn(rest) != 0) places.radius = Magnitude::power_of_two(-bits);
  return places;
}

// A ball of that accuracy whose magnitude agrees with that of x after the first `skipped` places.
Ref<const Enclosure> window(Context& context, const Value& x, std::int64_t skipped, std::int64_t bits,
                            Purpose purpose = Purpose::result) {
  if (const Node* node = node_of(x)) return enclose(context, *node, bits, purpose);
  return make<Enclosure>(context, places_of_exact(context, x, skipped, bits), bits);
}

// How far |x| + nudge is past the nearest tie of r(position).
Ball past_tie(Context& context, const BallView& x, std::int64_t position) {
  Integer tie = floor_scaled(context, x.absolute(), position);
  mpz_mul_2exp(tie, tie, 1);
  mpz_add_ui(tie, tie, 1);
  const Ball distance = offset_from(context, x.absolute(), BallView(tie, -position - 1));
  return offset_from(context, distance, Ball(-nudge_numerator, nudge_exponent(position)));
}

// For a number within a quarter of a unit of the tie.
bool rounds_up(Context& context, const Value& x, std::int64_t position) {
  const std::int64_t fresh_bits = block_end(position) + fresh_guard;
  const bool early = position <= single_blocks;
  // Early on, each bit may double the cost. Later, each evaluation costs about as much as the last.
  for (std::int64_t extra = early ? 4 : 64;; extra += early ? extra / 4 : 15 * extra) {
    const std::int64_t bits = std::min(position + extra, fresh_bits);
    const Ball past = past_tie(context, window(context, x, position, bits)->ball, position);
    // The fresh midpoint, which is the definition, must be on the same side.
    if (past.view().lower() > Magnitude::power_of_two(-fresh_bits)) return past.view().sign() > 0;
    if (bits == fresh_bits) break;
  }
  const Ref<const Enclosure> fresh = window(context, x, position, fresh_bits, Purpose::definition);
  return past_tie(context, fresh->ball.view().midpoint(), position).view().sign() >= 0;
}

// Where r(position) differs from the rounded midpoint, and by how much.
struct Correction {
  std::int64_t position = 0;
  int amount = 0;
};

// The ties of positions `first` to `last`, all of one block, are multiples of 2^-(last+1). Only the multiple
// nearest to the midpoint is within reach of the radius and the nudge, and it is a tie of one position only.
Correction correction_among(Context& context, const Value& x, const BallView& ball, std::int64_t first,
                            std::int64_t last) {
  const std::int64_t unit = -ball.exponent - (last + 1);
  const auto fraction = static_cast<std::int64_t>(digits::bits_at(ball.mantissa, unit - 64));
  // Rounding up to that multiple turns trailing ones into its trailing zeros.
  const std::uint64_t flip = fraction < 0 ? ~std::uint64_t{0} : 0;
  std::int64_t zeros = 0;
  for (int found = 64; found == 64 && zeros <= last - first; zeros += found) {
    found = std::countr_zero(digits::bits_at(ball.mantissa, unit + zeros) ^ flip);
  }
  if (zeros > last - first) return {};

  const std::int64_t position = last - zeros;
  const double nudge =
      Magnitude(static_cast<double>(nudge_numerator), nudge_exponent(last) + last + 1).to_double();
  const double past = static_cast<double>(fraction) * 0x1p-64 + nudge;
  const double doubt = ball.radius.times_power_of_two(last + 1).to_double() + 0x1p-48;
  const bool up = std::abs(past) > doubt ? past > 0 : rounds_up(context, x, position);
  return {position, static_cast<int>(up) - static_cast<int>(fraction >= 0)};
}

}  // namespace

void prepare_digits(Context& context, const Value& x, std::uint64_t last) {
  const std::int64_t bits = checked_position(last) + digit_guard;
  if (const Node* node = node_of(x)) enclose(context, *node, bits);
}

Value normalised_numerator(Context& context, const Value& x, std::uint64_t position) {
  const std::int64_t last = checked_position(position);
  const Ref<const Enclosure> enclosure = window(context, x, 0, last + digit_guard);
  const BallView ball = enclosure->ball;
  Integer nearest = round_scaled(context, ball.absolute(), last);
  const Value size =
      add(context, take_integer(context, nearest), correction_among(context, x, ball, last, last).amount);
  return ball.sign() < 0 ? negate(context, size) : size;
}

void fill_normalised(Context& context, const Value& x, const DigitBlock& block) {
  const std::int64_t last = checked_position(block.first + block.count - 1);
  const auto first = static_cast<std::int64_t>(block.first);
  const Ref<const Enclosure> enclosure = window(context, x, first - 1, last + digit_guard);
  const BallView ball = enclosure->ball;
  const DigitBlock oriented = ball.sign() < 0 ? digits::negated(block) : block;
  digits::recode(oriented, ball.mantissa, -ball.exponent);

  std::map<std::int64_t, int> changes;
  for (std::int64_t start = first - 1; start <= last; start = block_end(start) + 1) {
    const Correction correction = correction_among(context, x, ball, start, std::min(block_end(start), last));
    if (correction.amount == 0) continue;
    changes[correction.position] += correction.amount;
    changes[correction.position + 1] -= 2 * correction.amount;
  }
  for (const auto& [position, change] : changes) {
    if (position < first || position > last) continue;
    const auto at = static_cast<std::uint64_t>(position);
    digits::set_digit(oriented, at, digits::digit(oriented, at) + change);
  }
}

}  // namespace primrec::runtime::real
