#include "runtime/exact/arithmetic.h"

#include <algorithm>

#include "runtime/exact/integer.h"
#include "runtime/multiply/large.h"
#include "runtime/support/too_large.h"

namespace primrec::runtime {
namespace {

bool both_small(const Value& a, const Value& b) { return ((a.word() | b.word()) & 1) == 0; }
bool both_integers(const Value& a, const Value& b) { return a.is_integer() && b.is_integer(); }
bool is_one(const Value& a) { return a.word() == Value(1).word(); }

template <class Operation>
Value linear_operation(Context& context, Operation operation, const Value& a, const Value& b) {
  const IntegerView x(a), y(b);
  context.reserve_bits(static_cast<double>(std::max(mpz_size(x), mpz_size(y))) * GMP_NUMB_BITS);
  IntegerResult result(context);
  operation(result, x, y);
  return result.finish();
}

std::uint64_t size_in_bits(const Value& top, const Value& bottom) {
  return bit_count(top) + bit_count(bottom);
}

std::uint64_t reduced_bits(const Value& exact) {
  return exact.is_integer() ? bit_count(exact) : exact.as<Fraction>().reduced_bits;
}

Value store_fraction(Value top, Value bottom, bool lowest, std::uint64_t bits_when_reduced) {
  if (top.is_zero() || is_one(bottom)) return top;
  auto fraction = make<Fraction>();
  fraction->numerator = std::move(top);
  fraction->denominator = std::move(bottom);
  fraction->lowest = lowest;
  fraction->reduced_bits = bits_when_reduced;
  return Value(std::move(fraction));
}

Value store_lowest(Value top, Value bottom) {
  const std::uint64_t bits = size_in_bits(top, bottom);
  return store_fraction(std::move(top), std::move(bottom), true, bits);
}

Value reduce(Context& context, const Value& top, const Value& bottom) {
  const Value common = gcd(context, top, bottom);
  if (is_one(common)) return store_lowest(top, bottom);
  return store_lowest(quotient(context, top, common), quotient(context, bottom, common));
}

// A large gcd costs many products, so it waits until the fraction has doubled. One with a word is linear.
Value reduce_lazily(Context& context, Value top, Value bottom, std::uint64_t bits_when_reduced) {
  if (top.is_small() || bottom.is_small() || size_in_bits(top, bottom) / 2 > bits_when_reduced)
    return reduce(context, top, bottom);
  return store_fraction(std::move(top), std::move(bottom), false, bits_when_reduced);
}

using Operation = Value (*)(Context&, const Value&, const Value&);

// For the operations where f(a/d, b/d) = f(a, b)/d.
Value over_common_denominator(Context& context, Operation operation, const Value& a, const Value& b) {
  const std::uint64_t bits = std::max(reduced_bits(a), reduced_bits(b));
  if (compare(context, denominator(a), denominator(b)) == 0)
    return reduce_lazily(context, operation(context, numerator(a), numerator(b)), denominator(a), bits);
  Value top = operation(context, multiply(context, numerator(a), denominator(b)),
                        multiply(context, numerator(b), denominator(a)));
  return reduce_lazily(context, std::move(top), multiply(context, denominator(a), denominator(b)), bits);
}

std::optional<std::int64_t> word_power(std::int64_t base, std::uint64_t exponent) {
  std::int64_t result = 1;
  for (;; exponent /= 2) {
    if (exponent % 2 == 1 && __builtin_mul_overflow(result, base, &result)) return std::nullopt;
    if (exponent < 2) return result;
    if (__builtin_mul_overflow(base, base, &base)) return std::nullopt;
  }
}

// The exponent is positive.
Value integer_power(Context& context, const Value& base, const Value& exponent) {
  if (bit_count(base) <= 1) return sign(base) >= 0 || mpz_tstbit(IntegerView(exponent), 0) ? base : Value(1);
  if (!exponent.is_small()) throw Error(Failure::memory, too_large_to_hold);
  if (base.is_small())
    if (const auto word = word_power(base.small(), exponent.small())) return *word;
  IntegerResult result(context);
  large::power(context, result, IntegerView(base), exponent.small());
  return result.finish();
}

Value integer_from_text(Context& context, std::string_view digits, std::string_view whole) {
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string_view::npos)
    throw Error(Failure::program,
                "'" + std::string(whole.substr(0, 40)) + "' is not an integer or a fraction p/q");
  IntegerResult result(context);
  large::from_text(context, result, digits, 10);
  return result.finish();
}

// Of naturals. It takes half the time of std::gcd or mpn_gcd_1, whose branches are hard to predict.
std::int64_t word_gcd(std::int64_t a, std::int64_t b) {
  if (a < b) std::swap(a, b);
  if (b != 0) a %= b;
  if (a == 0 || b == 0) return a | b;
  const auto twos = [](std::int64_t number) { return __builtin_ctzll(number); };
  const int common_twos = twos(a | b);
  a >>= twos(a);
  b >>= twos(b);
  while (a != b) {
    const std::int64_t difference = a - b;
    b = std::min(a, b);
    a = std::abs(difference) >> twos(difference);
  }
  return a << common_twos;
}

}  // namespace

const Value& numerator(const Value& exact) {
  return exact.is_integer() ? exact : exact.as<Fraction>().numerator;
}

const Value& denominator(const Value& exact) {
  static const Value one = 1;
  return exact.is_integer() ? one : exact.as<Fraction>().denominator;
}

Value lowest_terms(Context& context, const Value& exact) {
  if (exact.is_integer() || exact.as<Fraction>().lowest) return exact;
  return reduce(context, numerator(exact), denominator(exact));
}

Value unreduced_fraction(Context& context, Value numerator, Value denominator) {
  const std::uint64_t bits = size_in_bits(numerator, denominator);
  return reduce_lazily(context, std::move(numerator), std::move(denominator), bits);
}

int sign(const Value& exact) {
  const Value& top = numerator(exact);
  if (top.is_small()) return (top.small() > 0) - (top.small() < 0);
  return mpz_sgn(top.as<BigInteger>().number);
}

int compare(Context& context, const Value& a, const Value& b) {
  if (both_small(a, b)) return (a.small() > b.small()) - (a.small() < b.small());
  if (both_integers(a, b)) return mpz_cmp(IntegerView(a), IntegerView(b));
  if (sign(a) != sign(b)) return sign(a) - sign(b);
  return compare(context, multiply(context, numerator(a), denominator(b)),
                 multiply(context, numerator(b), denominator(a)));
}

Value add(Context& context, const Value& a, const Value& b) {
  if (both_small(a, b)) return a.small() + b.small();
  if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
  if (both_integers(a, b)) return linear_operation(context, mpz_add, a, b);
  return over_common_denominator(context, add, a, b);
}

Value subtract(Context& context, const Value& a, const Value& b) {
  if (both_small(a, b)) return a.small() - b.small();
  if (b.is_zero()) return a;
  if (both_integers(a, b)) return linear_operation(context, mpz_sub, a, b);
  return over_common_denominator(context, subtract, a, b);
}

Value negate(Context& context, const Value& a) {
  if (a.is_integer()) return subtract(context, 0, a);
  const auto& fraction = a.as<Fraction>();
  return store_fraction(negate(context, fraction.numerator), fraction.denominator, fraction.lowest,
                        fraction.reduced_bits);
}

Value absolute(Context& context, const Value& a) { return sign(a) < 0 ? negate(context, a) : a; }

Value multiply(Context& context, const Value& a, const Value& b) {
  if (std::int64_t word = 0; both_small(a, b) && !__builtin_mul_overflow(a.small(), b.small(), &word))
    return word;
  if (is_one(a) || is_one(b)) return is_one(a) ? b : a;
  if (!both_integers(a, b))
    return reduce_lazily(context, multiply(context, numerator(a), numerator(b)),
                         multiply(context, denominator(a), denominator(b)),
                         std::max(reduced_bits(a), reduced_bits(b)));
  IntegerResult result(context);
  const IntegerView x(a), y(b);
  // One view for both lets the product be a square.
  large::multiply(context, result, x, a.word() == b.word() ? x : y);
  return result.finish();
}

Value divide(Context& context, const Value& a, const Value& b) {
  if (b.is_zero()) throw Error(Failure::program, "division by zero");
  if (sign(b) < 0) return divide(context, negate(context, a), negate(context, b));
  if (both_integers(a, b)) return unreduced_fraction(context, a, b);
  return reduce_lazily(context, multiply(context, numerator(a), denominator(b)),
                       multiply(context, denominator(a), numerator(b)),
                       std::max(reduced_bits(a), reduced_bits(b)));
}

Value quotient(Context& context, const Value& a, const Value& b) {
  if (b.is_zero()) return 0;
  if (both_small(a, b)) {
    const std::int64_t rest = a.small() % b.small();
    return a.small() / b.small() - (rest != 0 && (rest ^ b.small()) < 0);
  }
  if (!both_integers(a, b))
    return quotient(context, multiply(context, numerator(a), denominator(b)),
                    multiply(context, numerator(b), denominator(a)));
  const IntegerView x(a), y(b);
  IntegerResult result(context);
  if (const mp_bitcnt_t shift = mpz_scan1(y, 0); sign(b) > 0 && shift + 1 == bit_count(b)) {
    context.reserve_bits(static_cast<double>(bit_count(a)));
    mpz_fdiv_q_2exp(result, x, shift);
  } else {
    large::divide(context, result, nullptr, x, y);
  }
  return result.finish();
}

Value remainder(Context& context, const Value& a, const Value& b) {
  if (b.is_zero()) return a;
  if (both_small(a, b)) {
    const std::int64_t rest = a.small() % b.small();
    return rest != 0 && (rest ^ b.small()) < 0 ? rest + b.small() : rest;
  }
  if (!both_integers(a, b)) return over_common_denominator(context, remainder, a, b);
  const IntegerView x(a), y(b);
  IntegerResult result(context);
  if (const mp_bitcnt_t shift = mpz_scan1(y, 0); sign(b) > 0 && shift + 1 == bit_count(b)) {
    context.reserve_bits(static_cast<double>(shift));
    mpz_fdiv_r_2exp(result, x, shift);
  } else if (b.is_small() && b.small() > 0) {
    context.reserve_bits(static_cast<double>(bit_count(a)));
    mpz_set_ui(result, mpz_fdiv_ui(x, b.small()));
  } else {
    large::divide(context, nullptr, result, x, y);
  }
  return result.finish();
}

Value power(Context& context, const Value& base, const Value& exponent) {
  if (exponent.is_zero()) return 1;
  if (is_one(exponent)) return base;
  if (sign(exponent) < 0) return power(context, divide(context, 1, base), negate(context, exponent));
  if (base.is_integer()) return integer_power(context, base, exponent);
  const Value lowest = lowest_terms(context, base);
  return store_lowest(integer_power(context, numerator(lowest), exponent),
                      integer_power(context, denominator(lowest), exponent));
}

Value floor(Context& context, const Value& a) {
  return a.is_integer() ? a : quotient(context, numerator(a), denominator(a));
}

Value gcd(Context& context, const Value& a, const Value& b) {
  if (both_small(a, b)) return word_gcd(std::abs(a.small()), std::abs(b.small()));
  return linear_operation(context, mpz_gcd, a, b);
}

std::string to_text(Context& context, const Value& exact, int base) {
  if (exact.is_small() && base == 10) return std::to_string(exact.small());
  const Value lowest = lowest_terms(context, exact);
  std::string text = large::to_text(context, IntegerView(numerator(lowest)), base);
  if (!lowest.is_integer()) text += '/' + large::to_text(context, IntegerView(denominator(lowest)), base);
  return text;
}

Value from_text(Context& context, std::string_view text) {
  const bool negative = text.starts_with('-');
  const std::string_view magnitude = text.substr(negative);
  const std::size_t slash = magnitude.find('/');
  Value value = integer_from_text(context, magnitude.substr(0, slash), text);
  if (slash != std::string_view::npos)
    value = lowest_terms(
        context, divide(context, value, integer_from_text(context, magnitude.substr(slash + 1), text)));
  return negative ? negate(context, value) : value;
}

}  // namespace primrec::runtime
