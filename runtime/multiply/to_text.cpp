#include <array>
#include <cstring>

#include "runtime/multiply/large.h"
#include "runtime/multiply/radix.h"

namespace primrec::runtime::large {
namespace {

constexpr std::uint64_t most_written_in_leaf = 768;

// Limbs after the point.
using Fraction = std::span<mp_limb_t>;

constexpr auto decimal_pairs = [] {
  std::array<std::array<char, 2>, 100> pairs{};
  for (int i = 0; i < 100; ++i) pairs[i] = {static_cast<char>('0' + i / 10), static_cast<char>('0' + i % 10)};
  return pairs;
}();

void write_eight_decimals(std::uint32_t value, char* text) {
  const std::uint32_t high = value / 10'000;
  const std::uint32_t low = value % 10'000;
  for (const std::uint32_t pair : {high / 100, high % 100, low / 100, low % 100}) {
    std::memcpy(text, decimal_pairs[pair].data(), 2);
    text += 2;
  }
}

void write_word(std::uint64_t value, unsigned base, std::span<char> text) {
  if (base == 10 && text.size() == 19) {
    constexpr std::uint64_t eight_digits = 100'000'000;
    const auto top = static_cast<std::uint32_t>(value / (eight_digits * eight_digits));
    text[0] = static_cast<char>('0' + top / 100);
    std::memcpy(&text[1], decimal_pairs[top % 100].data(), 2);
    write_eight_decimals(static_cast<std::uint32_t>(value / eight_digits % eight_digits), &text[3]);
    return write_eight_decimals(static_cast<std::uint32_t>(value % eight_digits), &text[11]);
  }
  for (std::size_t i = text.size(); i-- > 0; value /= base)
    text[i] = "0123456789abcdefghijklmnopqrstuvwxyz"[value % base];
}

// A scaled remainder tree. The first digits of a fraction x are those of x cut short, and the digits after
// the first k are those of the fractional part of x base^k, so there is no division.
class FractionWriter {
 public:
  FractionWriter(Context& context, const Radix& radix, std::uint64_t digits)
      : radix_(radix),
        tree_(context, radix, digits, most_written_in_leaf, [&](const RadixTree::Level& level) {
          const std::size_t size = radix.limbs_for(2 * level.digits) - level.shift;
          const std::size_t window = radix.limbs_for(level.digits);
          return RadixTree::Usage{size,
                                  window_length(size, level.power.limbs().size(), size - window, window) + 1};
        }) {
    for (; word_power_ <= GMP_NUMB_MAX / radix.base; word_power_ *= radix.base) ++word_digits_;
  }

  // Uses up a fraction of radix.limbs_for(text.size()) limbs. The digits are those of a number that is less
  // by under 2^-50 in the last place. Returns the first limb of what follows them in that number.
  mp_limb_t write(Context& context, Fraction fraction, std::span<char> text) const {
    const RadixTree::Level* level = tree_.level_for(text.size());
    if (!level) return write_leaf(fraction, text);
    const std::size_t low_size = radix_.limbs_for(text.size() - level->digits);
    const auto low = std::make_unique_for_overwrite<mp_limb_t[]>(low_size);
    const Limbs shifted = fraction.first(fraction.size() - level->shift);
    product_window(context, {low.get(), low_size}, shifted, level->factor, shifted.size() - low_size);
    const Fraction high = fraction.last(radix_.limbs_for(level->digits));
    move_from_edge(high, level->digits, low[low_size - 1]);
    mp_limb_t rest = 0;
    RadixTree::both(
        context, *level, [&](Context& own) { write(own, high, text.first(level->digits)); },
        [&](Context& own) { rest = write(own, {low.get(), low_size}, text.subspan(level->digits)); });
    return rest;
  }

 private:
  // Moves a fraction by 1/32 to 1/4 of its last digit's place, towards the middle of that digit's interval,
  // so that cutting it short cannot change its digits.
  void move_from_edge(Fraction fraction, std::uint64_t digits, mp_limb_t following) const {
    const std::uint64_t bit = fraction.size() * GMP_NUMB_BITS - radix_.bits_for(digits) - 2;
    const Carry amount = Carry{1} << (bit % GMP_NUMB_BITS);
    add_carry(fraction.subspan(bit / GMP_NUMB_BITS), following > GMP_NUMB_MAX / 2 ? -amount : amount);
  }

  mp_limb_t write_leaf(Fraction fraction, std::span<char> text) const {
    while (!text.empty()) {
      fraction = fraction.last(radix_.limbs_for(text.size()));
      const std::size_t digits = std::min(word_digits_, text.size());
      mp_limb_t power = word_power_;
      for (std::size_t i = digits; i < word_digits_; ++i) power /= radix_.base;
      write_word(mpn_mul_1(fraction.data(), fraction.data(), std::ssize(fraction), power), radix_.base,
                 text.first(digits));
      text = text.subspan(digits);
    }
    return fraction.back();
  }

  Radix radix_;
  RadixTree tree_;
  std::size_t word_digits_ = 0;
  mp_limb_t word_power_ = 1;
};

// The fraction, which is used up, is scaled / B^limbs_for(text.size()). Returns whether the digits are
// certain, if it was rounded down.
bool write_fraction(Context& context, const Radix& radix, Number& scaled, std::span<char> text) {
  const std::size_t size = radix.limbs_for(text.size());
  const Charge nodes(context, 3 * size * sizeof(mp_limb_t));
  const std::size_t used = scaled.limbs().size();
  const Fraction fraction(mpz_limbs_modify(scaled, static_cast<mp_size_t>(size)), size);
  std::ranges::fill(fraction.subspan(used), 0);
  return FractionWriter(context, radix, text.size()).write(context, fraction, text) < GMP_NUMB_MAX << 16;
}

// The digits of n are those of (n + 1/2) / base^digits, which is too far from an edge for errors to matter.
Number centred_fraction(Context& context, const Radix& radix, Limbs natural, std::uint64_t digits) {
  Number denominator;
  mpz_set_ui(denominator, radix.odd);
  power(context, denominator, denominator, digits);
  Number scaled;
  const std::uint64_t shift = radix.limbs_for(digits) * GMP_NUMB_BITS - radix.twos * digits;
  mpz_mul_2exp(scaled, View(natural), shift);
  mpz_setbit(scaled, shift - 1);
  divide_approximately(context, scaled, scaled, denominator);
  return scaled;
}

std::string padded_text(Context& context, mpz_srcptr natural, std::uint64_t places, int base) {
  std::string text = to_text(context, natural, base);
  text.insert(0, places - text.size(), '0');
  return text;
}

}  // namespace

std::string to_text(Context& context, mpz_srcptr number, int base) {
  const std::size_t digits = mpz_sizeinbase(number, base);  // perhaps one too many
  context.reserve_bits(bits_of(number));
  const Charge charge = digits > 10'000 ? Charge(context, digits) : Charge();
  if (!worth_building_on_products(mpz_size(number)) || std::has_single_bit(static_cast<unsigned>(base))) {
    std::string text(digits + 2, '\0');
    text.resize(std::strlen(mpz_get_str(text.data(), base, number)));
    return text;
  }
  const Radix radix(base);
  Number scaled = centred_fraction(context, radix, limbs_of(number), digits);
  const std::size_t sign = mpz_sgn(number) < 0 ? 1 : 0;
  std::string text(sign + digits, '-');
  write_fraction(context, radix, scaled, std::span(text).subspan(sign));
  if (text[sign] == '0') text.erase(sign, 1);
  return text;
}

std::string fraction_to_text(Context& context, mpz_srcptr fraction, std::uint64_t bits, std::uint64_t places,
                             int base) {
  if (places == 0) return {};
  const Radix radix(base);
  context.reserve_bits(static_cast<double>(places) * radix.bits_per_digit);
  Number scaled;
  const auto scale_to = [&](mpz_srcptr number, std::uint64_t new_bits) {
    if (new_bits >= bits) return mpz_mul_2exp(scaled, number, new_bits - bits);
    mpz_fdiv_q_2exp(scaled, number, bits - new_bits);
  };
  if (radix.odd != 1) {
    const Charge charge(context, places);
    std::string text(places, '0');
    scale_to(fraction, radix.limbs_for(places) * GMP_NUMB_BITS);
    if (write_fraction(context, radix, scaled, text)) return text;
  }
  mpz_set_ui(scaled, radix.odd);
  power(context, scaled, scaled, places);
  multiply(context, scaled, scaled, fraction);
  scale_to(scaled, radix.twos * places);
  return padded_text(context, scaled, places, base);
}

}  // namespace primrec::runtime::large
