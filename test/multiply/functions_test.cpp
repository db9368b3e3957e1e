#include <cstring>

#include "runtime/multiply/combinatorics.h"
#include "runtime/multiply/divisor.h"
#include "runtime/multiply/large.h"
#include "runtime/multiply/modular_power.h"
#include "runtime/multiply/newton.h"
#include "test/multiply/operands.h"

namespace primrec::runtime::large::test {
namespace {

// Given the floor of a real number, whether an estimate is sure to be within 2 of that number.
bool is_close(mpz_srcptr estimate, mpz_srcptr floor) {
  Number difference;
  mpz_sub(difference, estimate, floor);
  return mpz_cmpabs_ui(difference, 1) <= 0;
}

void check_division(Context& context, const Number& dividend, const Number& divisor) {
  INFO(dividend.limbs().size(), " by ", divisor.limbs().size(), " limbs");
  Number expected_quotient;
  Number expected_remainder;
  mpz_fdiv_qr(expected_quotient, expected_remainder, dividend, divisor);
  Number quotient;
  Number remainder;
  mpz_set(quotient, divisor);
  mpz_set(remainder, dividend);
  divide(context, quotient, remainder, remainder, quotient);
  REQUIRE(same(quotient, expected_quotient));
  REQUIRE(same(remainder, expected_remainder));
  mpz_tdiv_q(expected_quotient, dividend, divisor);
  divide_approximately(context, quotient, dividend, divisor);
  REQUIRE(is_close(quotient, expected_quotient));
}

void check_root(Context& context, const Number& radicand) {
  INFO(radicand.limbs().size(), " limbs");
  Number expected;
  mpz_sqrt(expected, radicand);
  Number root;
  mpz_set(root, radicand);
  square_root(context, root, root);
  REQUIRE(same(root, expected));
}

std::string text_by_gmp(mpz_srcptr number, int base) {
  std::string text(mpz_sizeinbase(number, base) + 2, '\0');
  text.resize(std::strlen(mpz_get_str(text.data(), base, number)));
  return text;
}

void check_text(Context& context, const Number& number, int base) {
  INFO(number.limbs().size(), " limbs in base ", base);
  const std::string expected = text_by_gmp(number, base);
  REQUIRE((to_text(context, number, base) == expected));
  Number read;
  from_text(context, read, std::string_view(expected).substr(mpz_sgn(number) < 0 ? 1 : 0), base);
  REQUIRE(mpz_cmpabs(read, number) == 0);
}

void check_fraction(Context& context, const Number& fraction, std::uint64_t bits, std::uint64_t places,
                    int base) {
  INFO(bits, " bits to ", places, " places in base ", base);
  Number scaled;
  mpz_ui_pow_ui(scaled, base, places);
  mpz_mul(scaled, scaled, fraction);
  mpz_tdiv_q_2exp(scaled, scaled, bits);
  const std::string digits = text_by_gmp(scaled, base);
  REQUIRE((fraction_to_text(context, fraction, bits, places, base) ==
           std::string(places - digits.size(), '0') + digits));
}

TEST_CASE_FIXTURE(Fixture, "quotients and remainders match GMP") {
  on_every_target([&] {
    for (int trial = 0; trial < 200; ++trial) {
      const std::size_t most = trial % 10 == 0 ? 5'000 : 800;
      const Number divisor = integer(between(1, most));
      check_division(context, integer(between(0, 3 * most)), divisor);
      Number near_multiple = product_of(divisor, integer(between(1, most)));
      Number quotient;
      divide_exactly(context, quotient, near_multiple, divisor);
      REQUIRE(same(product_of(quotient, divisor), near_multiple));
      mpz_add(near_multiple, near_multiple, small(trial % 3 - 1));
      check_division(context, near_multiple, divisor);
    }
  });
}

TEST_CASE_FIXTURE(Fixture, "division may be lopsided, and either result may be left out") {
  check_division(context, integer(30'000), natural(130, Pattern::random));
  check_division(context, integer(30'000), natural(29'900, Pattern::random));
  const Number dividend = natural(70'000, Pattern::random);
  const Number divisor = natural(34'000, Pattern::random);
  Number quotient;
  Number remainder;
  divide(context, quotient, nullptr, dividend, divisor);
  divide(context, nullptr, remainder, dividend, divisor);
  CHECK(mpz_sgn(remainder) >= 0);
  CHECK(mpz_cmp(remainder, divisor) < 0);
  mpz_addmul(remainder, quotient, divisor);
  CHECK(same(remainder, dividend));
}

TEST_CASE_FIXTURE(Fixture, "the reciprocal and the inverse square root keep to their bounds") {
  const auto check_bound = [](Number estimate, const Number& floor, std::size_t precision) {
    mpz_sub(estimate, estimate, floor);
    mpz_mul_2exp(estimate, estimate, precision * GMP_NUMB_BITS - 1);
    REQUIRE(mpz_cmpabs(estimate, floor) < 0);
  };
  for (int trial = 0; trial < 200; ++trial) {
    const std::size_t size = trial % 4 == 0 ? between(1, 4) : between(1, 1'500);
    const std::size_t precision = between(1, 1'500);
    const Number a = natural(size);
    Number exact = natural(size + precision + 1, Pattern::lowest_possible);
    mpz_tdiv_q(exact, exact, a);
    check_bound(reciprocal(context, a.limbs(), precision), exact, precision);
    exact = natural(size + size % 2 + 2 * precision + 1, Pattern::lowest_possible);
    mpz_tdiv_q(exact, exact, a);
    mpz_sqrt(exact, exact);
    check_bound(inverse_square_root(context, a.limbs(), precision), exact, precision);
  }
}

TEST_CASE_FIXTURE(Fixture, "square roots match GMP, at squares and beside them") {
  on_every_target([&] {
    for (int trial = 0; trial < 60; ++trial) {
      check_root(context, natural(between(0, 5'000)));
      const Number root = natural(between(1, 2'500));
      Number near_square = product_of(root, root);
      mpz_add(near_square, near_square, small(trial % 3 - 1));
      check_root(context, near_square);
    }
  });
}

TEST_CASE_FIXTURE(Fixture, "approximate results are close, and the same on every target and thread count") {
  Job serial_job(Limits{.threads = 1});
  Context serial(serial_job);
  for (int trial = 0; trial < 80; ++trial) {
    const std::size_t most = trial < 2 ? 50'000 : 2'000;
    const Number a = natural(trial % 2 == 0 ? between(0, 3) : between(most / 4, most));
    const std::uint64_t shift = between(0, most * 2 * GMP_NUMB_BITS);
    const Number divisor = integer(between(1, most));
    Number shifted;
    mpz_mul_2exp(shifted, a, shift);
    Number root;
    Number quotient;
    square_root_approximately(serial, root, a, shift);
    divide_approximately(serial, quotient, shifted, divisor);
    Number other;
    mpz_sqrt(other, shifted);
    REQUIRE(is_close(root, other));
    on_every_target([&] {
      square_root_approximately(context, other, a, shift);
      REQUIRE(same(other, root));
      divide_approximately(context, other, shifted, divisor);
      REQUIRE(same(other, quotient));
    });
  }
}

TEST_CASE_FIXTURE(Fixture, "integers go to text and back in every base") {
  on_every_target([&] {
    for (int base = 2; base <= 36; ++base) check_text(context, integer(between(0, 3'000)), base);
    for (int trial = 0; trial < 24; ++trial) {
      Number near_power;
      mpz_ui_pow_ui(near_power, 10, between(1, 60'000));
      mpz_mul(near_power, near_power, natural(trial % 2 == 0 ? 1 : between(1, 500)));
      mpz_add(near_power, near_power, small(trial % 3 - 1));
      check_text(context, near_power, 10);
    }
    check_text(context, natural(12'000, Pattern::random), 10);
  });
}

TEST_CASE_FIXTURE(Fixture, "leading zeros are read") {
  Number number;
  from_text(context, number, std::string(100'000, '0') + "17", 10);
  CHECK(same(number, small(17)));
}

TEST_CASE_FIXTURE(Fixture, "the digits of a fraction are exact") {
  CHECK(fraction_to_text(context, small(1), 1, 0, 10).empty());
  CHECK(fraction_to_text(context, small(1), 3, 5, 10) == "12500");
  on_every_target([&] {
    for (int trial = 0; trial < 140; ++trial) {
      const std::size_t size = between(0, trial % 4 == 0 ? 4 : 1'500);
      const int base = trial % 2 == 0 ? 10 : 2 + trial / 2 % 35;
      check_fraction(context, natural(size), size * GMP_NUMB_BITS + between(0, 70),
                     between(1, trial % 3 == 0 ? 50 : 25'000), base);
    }
  });
}

TEST_CASE_FIXTURE(Fixture, "the digits of a fraction are exact just above and below a short decimal") {
  for (int trial = 0; trial < 120; ++trial) {
    const std::uint64_t places = between(1, 20'000);
    const std::uint64_t bits = places * 10 / 3 + between(0, 400);
    Number denominator;
    mpz_ui_pow_ui(denominator, 10, trial % 3 == 0 ? places : between(1, places));
    Number fraction;
    mpz_mod(fraction, natural(1'100, Pattern::random), denominator);
    mpz_mul_2exp(fraction, fraction, bits);
    (trial % 2 == 0 ? mpz_fdiv_q : mpz_cdiv_q)(fraction, fraction, denominator);
    check_fraction(context, fraction, bits, places, 10);
  }
}

TEST_CASE_FIXTURE(Fixture, "powers match GMP") {
  for (int trial = 0; trial < 120; ++trial) {
    Number base = trial < 13 ? small(trial - 6) : integer(between(1, 30));
    const std::uint64_t exponent = trial < 13 ? 100'001 : between(0, 150);
    Number expected;
    mpz_pow_ui(expected, base, exponent);
    power(context, base, base, exponent);
    REQUIRE(same(base, expected));
  }
  Number result;
  CHECK_THROWS_AS(power(context, result, small(3), std::uint64_t{1} << 62), Error);
}

TEST_CASE_FIXTURE(Fixture, "modular powers match GMP") {
  on_every_target([&] {
    for (const std::size_t size : {1, 5, 51, 52, 220, 400})
      for (const std::size_t exponent_size : {0, 1, 9}) {
        const Number base = integer(between(0, 2 * size));
        const Number exponent = natural(size > 100 ? exponent_size % 2 : exponent_size);
        Number modulus = natural(size);
        Number expected;
        mpz_powm(expected, base, exponent, modulus);
        modular_power(context, modulus, base, exponent, modulus);
        REQUIRE(same(modulus, expected));
      }
  });
}

TEST_CASE_FIXTURE(Fixture, "factorials and binomials match GMP") {
  Number result;
  Number expected;
  for (const std::uint64_t n : {0, 1, 20, 8'000, 9'409, 65'537, 65'539, 140'000}) {
    factorial(context, result, n);
    mpz_fac_ui(expected, n);
    REQUIRE(same(result, expected));
  }
  for (const long n : {0L, 7L, 30'000L, 300'001L, 1L << 40})
    for (const std::uint64_t k : {0, 1, 8, 999, 1'000, 5'000, 29'999}) {
      binomial(context, result, small(n), k);
      mpz_bin_ui(expected, small(n), k);
      REQUIRE(same(result, expected));
    }
  for (const std::size_t size : {2, 30, 2'000}) {
    const Number n = natural(size);
    binomial(context, result, n, 6'000 / size);
    mpz_bin_ui(expected, n, 6'000 / size);
    REQUIRE(same(result, expected));
  }
  const Number just_too_long = natural(2, Pattern::lowest_possible);
  binomial(context, result, just_too_long, GMP_NUMB_MAX);
  CHECK(same(result, just_too_long));
  CHECK_THROWS_AS(factorial(context, result, std::uint64_t{1} << 60), Error);
  CHECK_THROWS_AS(binomial(context, result, small(1L << 62), std::uint64_t{1} << 60), Error);
}

}  // namespace
}  // namespace primrec::runtime::large::test
