#include "runtime/multiply/product.h"

#include <cfenv>

#include "runtime/multiply/large.h"
#include "runtime/multiply/sums.h"
#include "test/multiply/operands.h"

namespace primrec::runtime::large::test {
namespace {

void check_product(Context& context, const Number& a, const Number& b) {
  INFO(a.limbs().size(), " by ", b.limbs().size(), " limbs");
  Number product;
  multiply(context, product, a, b);
  REQUIRE(same(product, product_of(a, b)));
}

std::vector<std::size_t> lengths_up_to(std::size_t most) {
  std::vector<std::size_t> lengths;
  for (std::size_t length = 1; (length = Shape::at_least(length + 1, 1).length()) <= most;)
    lengths.push_back(length);
  return lengths;
}

Failure failure_of(FunctionRef<void()> work) {
  try {
    work();
  } catch (const Error& error) {
    return error.failure();
  }
  FAIL("it did not fail");
  return Failure::program;
}

TEST_CASE_FIXTURE(Fixture, "products and squares of every small size match GMP") {
  on_every_target([&] {
    for (std::size_t size = 0; size < 400; ++size) {
      const Number a = integer(size);
      check_product(context, a, a);
      check_product(context, a, integer(size + between(0, 1)));
      check_product(context, a, integer(between(0, 3000)));
    }
  });
}

TEST_CASE_FIXTURE(Fixture, "products match GMP on both sides of each length of transform") {
  on_every_target([&] {
    if (!current_kernel()) return;
    for (const std::size_t length : lengths_up_to(42'000))
      for (const std::size_t total : {length - 1, length, length + 1, length + length / 20}) {
        const std::size_t size = between(total / 10, total / 2);
        check_product(context, integer(size), integer(total - size));
        for (const Pattern pattern : {Pattern::random, Pattern::all_ones})
          check_product(context, natural(total / 2, pattern), natural(total - total / 2, pattern));
      }
  });
}

TEST_CASE_FIXTURE(Fixture, "products that are split into tasks or pieces match GMP") {
  on_every_target([&] {
    if (!current_kernel()) return;
    check_product(context, natural(150'000, Pattern::random), natural(170'000, Pattern::random));
    for (const Pattern pattern : patterns)
      for (const std::size_t size : {40, 700, 5'000})
        check_product(context, natural(70'000, pattern), natural(size, pattern));
  });
}

TEST_CASE_FIXTURE(Fixture, "a product that is a multiple of the wrapping modulus is recovered") {
  for (const std::size_t overhang : {1, 30, 200})
    check_product(context, natural(4096, Pattern::all_ones), natural(overhang + 30, Pattern::random));
  check_product(context, natural(20'480, Pattern::all_ones), natural(1'900, Pattern::all_ones));
}

// The square of B^n - 1 has the largest coefficients there are, and is B^2n - 2 B^n + 1.
TEST_CASE_FIXTURE(Fixture, "three primes suffice up to their bound, and four take over") {
  Number capacity = small(1);
  for (int index = 0; index < 3; ++index) mpz_mul_ui(capacity, capacity, primes[index]);
  mpz_tdiv_q_2exp(capacity, capacity, 2 * GMP_NUMB_BITS + 1);
  CHECK(mpz_cmp_ui(capacity, most_for_three_fields) > 0);
  on_every_target([&] {
    if (!current_kernel()) return;
    for (const std::size_t size : {most_for_three_fields, std::size_t{1} << 21}) {
      Number square = natural(size, Pattern::all_ones);
      multiply(context, square, square, square);
      Number expected = natural(size, Pattern::all_ones);
      mpz_sub_ui(expected, expected, 1);
      mpz_mul_2exp(expected, expected, size * GMP_NUMB_BITS);
      mpz_add_ui(expected, expected, 1);
      CHECK(same(square, expected));
    }
  });
}

TEST_CASE_FIXTURE(Fixture, "four primes give the same products as three") {
  on_every_target([&] {
    if (!current_kernel()) return;
    for (const std::size_t length : lengths_up_to(5'000)) {
      const Number a = natural(length / 2, Pattern::random);
      const Number b = natural(length / 2);
      Number product;
      write_limbs(product, length, [&](std::span<mp_limb_t> limbs) {
        const Shape shape = Shape::at_least(length, most_for_three_fields + 1);
        Convolution::of(context, shape, a.limbs(), {b.limbs()}).read(context, 0, limbs);
      });
      CHECK(same(product, product_of(a, b)));
    }
  });
}

// The longest transforms do not fit in a test's memory, so their roots are checked one node at a time.
TEST_CASE_FIXTURE(Fixture, "each root is a square root of its parent's, down to the deepest level") {
  on_every_target([&] {
    if (!current_kernel()) return;
    for (int index = 0; index < max_primes; ++index) {
      const auto root = [&](auto butterflies, std::size_t node, double low, double high) {
        alignas(64) double column[16] = {low, 0, 0, 0, 0, 0, 0, 0, high};
        butterflies(Pass{&field(index), node, 1, 8, 0, 8}, column);
        return static_cast<__int128>(column[8]);
      };
      const auto forward = [&](std::size_t node) { return root(current_kernel()->forward, node, 0, -1); };
      for (int level = 1; level < max_levels; ++level) {
        const std::size_t node = between(std::size_t{1} << (level - 1), (std::size_t{1} << level) - 1);
        const __int128 square = node % 2 == 0 ? forward(node / 2) : -forward(node / 2);
        CHECK(((forward(node) * forward(node) - square) % primes[index] == 0));
        CHECK(((forward(node) * root(current_kernel()->inverse, node, 1, 0) - 1) % primes[index] == 0));
      }
    }
  });
}

TEST_CASE_FIXTURE(Fixture, "windows and residuals are exact, with and without a transformed operand") {
  on_every_target([&] {
    for (int trial = 0; trial < 400; ++trial) {
      const Number a = natural(between(0, 900));
      const Number b = natural(between(1, 900));
      const Factor factor =
          trial % 2 == 0 ? Factor(b.limbs()) : Factor(context, b.limbs(), 500, between(1, 2000));
      const std::size_t first = between(0, 1000);
      const std::size_t size = between(1, 900);
      Number window;
      write_limbs(window, size, [&](std::span<mp_limb_t> limbs) {
        product_window(context, limbs, a.limbs(), factor, first);
      });
      Number target = product_of(a, b);
      REQUIRE(same(window, View(lowest(above(target.limbs(), first), size))));

      Number difference = integer(trial % 3 == 0 ? 0 : size - 1);
      if (mpz_cmpabs(difference, target) > 0) mpz_abs(difference, difference);
      mpz_add(target, target, difference);
      REQUIRE(same(residual(context, {target.limbs()}, a.limbs(), factor, size), difference));
    }
  });
}

TEST_CASE_FIXTURE(Fixture, "sums of products match GMP with any signs, sharing and aliasing") {
  on_every_target([&] {
    for (int trial = 0; trial < 150; ++trial) {
      std::vector<Number> numbers(20);
      const std::size_t most = between(1, 1200);
      for (Number& number : numbers) number = integer(between(trial % 4 == 0 ? 0 : most / 2, most));
      const std::size_t operands = between(1, 11);
      const std::size_t first_result = between(0, 10);
      std::vector<std::vector<Product>> terms(between(1, 10));
      std::vector<Number> expected(terms.size());
      std::vector<SumOfProducts> sums;
      for (std::size_t i = 0; i < terms.size(); ++i) {
        for (std::size_t count = between(0, 5); count > 0; --count) {
          terms[i].push_back({numbers[between(0, operands - 1)], numbers[between(0, operands - 1)]});
          mpz_addmul(expected[i], terms[i].back().left, terms[i].back().right);
        }
        sums.push_back({numbers[first_result + i], terms[i]});
      }
      sum_products(context, sums);
      for (std::size_t i = 0; i < sums.size(); ++i) REQUIRE(same(sums[i].result, expected[i]));
    }
  });
}

TEST_CASE_FIXTURE(Fixture, "terms may cancel") {
  Number a = natural(20'000, Pattern::random);
  const Number b = natural(15'000, Pattern::all_ones);
  Number nearly_opposite;
  mpz_ui_sub(nearly_opposite, 1, a);
  multiply_add(context, a, a, b, b, nearly_opposite);
  CHECK(same(a, b));
}

TEST_CASE_FIXTURE(Fixture, "products ignore the host's rounding mode and leave it as it was") {
  for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}) {
    std::fesetround(mode);
    for (const std::size_t size : {300, 30'000})
      check_product(context, natural(size, Pattern::random), natural(size, Pattern::random));
    const volatile double tiny = 0x1p-80;
    const volatile double rounded = mode == FE_UPWARD ? 1 + tiny : 1 - tiny;
    std::fesetround(FE_TONEAREST);
    CHECK(rounded != 1);
  }
}

TEST_CASE_FIXTURE(Fixture, "scratch counts against the memory limit and is given back") {
  if (!current_kernel()) return;
  const Number a = natural(50'000, Pattern::random);
  std::vector<mp_limb_t> product(100'000);
  job.limits.max_memory = 2 * product.size() * sizeof(mp_limb_t);
  job.begin();
  CHECK(failure_of([&] { multiply_limbs(context, product, a.limbs(), a.limbs()); }) == Failure::memory);
  job.limits.max_memory *= 2;
  job.begin();
  multiply_limbs(context, product, a.limbs(), a.limbs());
  CHECK(job.bytes_charged() == 0);
}

TEST_CASE_FIXTURE(Fixture, "a long product notices an interrupt") {
  const Number a = natural(50'000, Pattern::random);
  std::vector<mp_limb_t> product(100'000);
  job.cancel();
  CHECK(failure_of([&] { multiply_limbs(context, product, a.limbs(), a.limbs()); }) == Failure::interrupted);
  CHECK(job.bytes_charged() == 0);
}

}  // namespace
}  // namespace primrec::runtime::large::test
