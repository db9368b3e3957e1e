#include "runtime/real/output.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "runtime/multiply/large.h"
#include "runtime/real/decide.h"
#include "runtime/real/refine.h"

namespace primrec::runtime {
namespace {

using namespace real;

// From here on, spare digits cost less than a product with the power of the base.
constexpr std::uint64_t many_places = 1000;
constexpr double spare_digit_bits = 48;

bool is_all_zeros(std::string_view digits) { return digits.find_first_not_of('0') == std::string_view::npos; }

std::string join(bool negative, std::string_view whole, std::string fraction) {
  std::string head = negative && !(is_all_zeros(whole) && is_all_zeros(fraction)) ? "-" : "";
  head += whole;
  if (!fraction.empty()) head += '.';
  return std::move(fraction.insert(0, head));
}

// Adds 1 to the last digit, and returns the carry out of the first.
bool increment(std::string& digits, int base) {
  constexpr std::string_view alphabet = "0123456789abcdefghijklmnopqrstuvwxyz";
  for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit) {
    const std::size_t next = (alphabet.find(*digit) + 1) % static_cast<std::size_t>(base);
    *digit = alphabet[next];
    if (next != 0) return false;
  }
  return true;
}

// Whether to round the magnitude away from zero, if what follows its last place is within 1 of (tail + 1/2) /
// range. Empty if that is too close to a boundary.
std::optional<bool> rounds_away(Rounding rounding, bool negative, std::int64_t tail, std::int64_t range) {
  if (rounding == Rounding::nearest) {
    const std::int64_t past_half = 2 * tail + 1 - range;
    return std::abs(past_half) > 2 ? std::optional(past_half > 0) : std::nullopt;
  }
  if (tail == 0 || tail == range - 1) return {};
  return rounding == (negative ? Rounding::down : Rounding::up);
}

// Converts the midpoint once, with a few spare digits that nearly always settle the rounding.
std::optional<std::string> round_by_spare_digits(Context& context, const Node& x, const Notation& notation) {
  const double digit_bits = std::log2(notation.base);
  const auto spare = static_cast<std::uint64_t>(spare_digit_bits / digit_bits);
  const std::int64_t bits = as_precision(static_cast<double>(notation.places + spare) * digit_bits) + 3;
  const Ref<const Enclosure> enclosure = enclose(context, x, bits);
  const BallView ball = enclosure->ball.view().cut_at(-bits);

  Integer whole = floor_scaled(context, ball.absolute(), 0);
  const auto fraction_bits = static_cast<std::uint64_t>(std::max<std::int64_t>(-ball.exponent, 0));
  Integer fraction;
  mpz_tdiv_r_2exp(fraction, ball.absolute().mantissa, fraction_bits);
  std::string text = mpz_sgn(fraction) == 0 ? std::string(notation.places + spare, '0')
                                            : large::fraction_to_text(context, fraction, fraction_bits,
                                                                      notation.places + spare, notation.base);
  fraction = Integer();

  std::int64_t tail = 0;
  std::from_chars(text.data() + notation.places, text.data() + text.size(), tail, notation.base);
  std::int64_t range = 1;
  for (std::uint64_t digit = 0; digit < spare; ++digit) range *= notation.base;
  const std::optional<bool> away = rounds_away(notation.rounding, ball.sign() < 0, tail, range);
  if (!away) return {};
  text.resize(notation.places);
  if (*away && increment(text, notation.base)) mpz_add_ui(whole, whole, 1);
  return join(ball.sign() < 0, large::to_text(context, whole, notation.base), std::move(text));
}

// Turns the location of x * base^places, plus 1/2 for `nearest`, into that product rounded.
void round_location(Location& location, Rounding rounding) {
  const bool between = location.side == Side::above;
  const bool negative = mpz_sgn(location.integer) < 0;
  if (between && (rounding == Rounding::up || (rounding == Rounding::zero && negative))) {
    mpz_add_ui(location.integer, location.integer, 1);
  } else if (!between && rounding == Rounding::nearest && mpz_tstbit(location.integer, 0) != 0) {
    mpz_sub_ui(location.integer, location.integer, 1);
  }
}

std::string boundary_note(const Context& context, Rounding rounding) {
  return "undecided after " + std::to_string(context.limits().lookahead) + " bits of lookahead: the number " +
         (rounding == Rounding::nearest
              ? "may be halfway between two results, and the even one is shown"
              : "may be exactly the rounding boundary shown, or on either side of it");
}

}  // namespace

Rounded to_places(Context& context, const Value& x, const Notation& notation) {
  context.reserve(notation.places);
  if (const Node* node = node_of(x); node && notation.places >= many_places) {
    if (std::optional<std::string> text = round_by_spare_digits(context, *node, notation))
      return {std::move(*text), {}};
  }
  Integer scale;
  large::power(context, scale, Ball(notation.base).mantissa, notation.places);
  Location location = locate(context, x, BallView(scale), notation.rounding == Rounding::nearest);
  // Both sides of zero round towards it.
  const bool harmless = notation.rounding == Rounding::zero && mpz_sgn(location.integer) == 0;
  Rounded result;
  if (location.side == Side::unknown && !harmless) result.note = boundary_note(context, notation.rounding);
  round_location(location, notation.rounding);

  const BallView rounded(location.integer);
  std::string digits = large::to_text(context, rounded.absolute().mantissa, notation.base);
  if (digits.size() <= notation.places) digits.insert(0, notation.places + 1 - digits.size(), '0');
  const std::string whole = digits.substr(0, digits.size() - notation.places);
  result.text = join(rounded.sign() < 0, whole, std::move(digits.erase(0, whole.size())));
  return result;
}

}  // namespace primrec::runtime
