#include <doctest/doctest.h>
#include <gmpxx.h>

#include <random>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"
#include "runtime/exact/library.h"
#include "runtime/exact/primes.h"
#include "runtime/exact/table.h"
#include "runtime/support/parallel.h"

namespace primrec::runtime {
namespace {

Failure failure_of(FunctionRef<void()> work) {
  try {
    work();
  } catch (const Error& error) {
    return error.failure();
  }
  throw std::logic_error("it did not fail");
}

mpq_class floor_of(const mpq_class& x) {
  mpz_class result;
  mpz_fdiv_q(result.get_mpz_t(), x.get_num_mpz_t(), x.get_den_mpz_t());
  return result;
}

}  // namespace

TEST_CASE("chains of rational operations, reduced lazily, agree with GMP") {
  Job job;
  Context context(job);
  std::mt19937_64 random(1);
  const auto edge = [&] {
    constexpr unsigned bits[] = {1, 3, 31, 62, 63, 64, 200};
    return mpz_class(((mpz_class(1) << bits[random() % std::size(bits)]) + random() % 5 - 2) *
                     (random() % 2 == 0 ? 1 : -1));
  };
  for (int chain = 0; chain < 400; ++chain) {
    mpq_class expected = edge();
    Value value = from_text(context, expected.get_str());
    for (int link = 0; link < 12; ++link) {
      mpq_class operand(edge(), random() % 2 == 0 ? mpz_class(1) : mpz_class(abs(edge()) + 1));
      operand.canonicalize();
      const Value other = from_text(context, operand.get_str());
      REQUIRE((compare(context, value, other) < 0) == (expected < operand));
      switch (operand == 0 ? random() % 3 : random() % 6) {
        case 0: value = add(context, value, other), expected += operand; break;
        case 1: value = subtract(context, value, other), expected -= operand; break;
        case 2: value = multiply(context, value, other), expected *= operand; break;
        case 3: value = divide(context, value, other), expected /= operand; break;
        case 4: value = quotient(context, value, other), expected = floor_of(expected / operand); break;
        default: value = remainder(context, value, other), expected -= floor_of(expected / operand) * operand;
      }
      REQUIRE(to_text(context, value) == expected.get_str());
      REQUIRE(value.is_zero() == (expected == 0));
    }
  }
}

TEST_CASE("a logarithm is exact on both sides of a large power") {
  Job job;
  Context context(job);
  for (const std::int64_t base : {2, 3, 10, 1'000'003})
    for (const std::int64_t exponent : {1, 19, 62, 5000}) {
      const Value exact = power(context, base, exponent);
      CHECK(integer_log(context, base, exact).small() == exponent);
      CHECK(integer_log(context, base, subtract(context, exact, 1)).small() == exponent - 1);
    }
}

TEST_CASE("roots, binomials and factorials of words agree with GMP, up to where they outgrow one") {
  Job job;
  Context context(job);
  const auto value = [&](const mpz_class& number) { return from_text(context, number.get_str()); };
  mpz_class expected;
  for (long degree = 1; degree < 64; ++degree)
    for (unsigned bits = 1; bits < 64; ++bits) {
      mpz_class power = (mpz_class(1) << bits) - 1;
      mpz_root(power.get_mpz_t(), power.get_mpz_t(), degree);
      mpz_pow_ui(power.get_mpz_t(), power.get_mpz_t(), degree);
      for (const mpz_class& number : {mpz_class(power - 1), power, mpz_class((mpz_class(1) << bits) - 1)}) {
        mpz_root(expected.get_mpz_t(), number.get_mpz_t(), degree);
        REQUIRE(to_text(context, integer_root(context, value(number), degree)) == expected.get_str());
      }
    }
  for (const long n : {0L, 1L, 20L, 21L, 62L, 67L, 68L, 1L << 32, (1L << 62) - 1})
    for (long k = 0; k < 70; ++k) {
      mpz_bin_uiui(expected.get_mpz_t(), n, k);
      REQUIRE(to_text(context, binomial(context, n, k)) == expected.get_str());
    }
  for (long n = 0; n < 23; ++n)
    CHECK(to_text(context, factorial(context, n)) == mpz_class(mpz_class::factorial(n)).get_str());
}

TEST_CASE("the primality test and the sieve agree with GMP") {
  Job job;
  Context context(job);
  for (std::int64_t number = 0; number < 1'200'000; number += number < 5000 ? 1 : 37) {
    const bool expected = mpz_probab_prime_p(mpz_class(number).get_mpz_t(), 5) != 0;
    const std::vector<Value> arguments = {0, number};
    if (is_prime(number) != expected || kernels::sieved.run(context, arguments).is_zero() == expected)
      FAIL(number);
  }
  CHECK(table_view(context, 0).limit > 1'000'000);
  // Strong pseudoprimes to the first 4, 9, 12 and 13 prime bases.
  for (const char* composite :
       {"3215031751", "3825123056546413051", "318665857834031151167461", "3317044064679887385961981"})
    CHECK_FALSE(is_prime(context, from_text(context, composite)));
  CHECK(is_prime(context, subtract(context, power(context, 2, 127), 1)));
}

TEST_CASE("memory is refused before it is taken, and given back when a value goes") {
  Job job({.max_memory = 1 << 20});
  Context context(job);
  CHECK(failure_of([&] { power(context, 3, 10'000'000); }) == Failure::memory);
  CHECK(failure_of([&] { factorial(context, power(context, 2, 70)); }) == Failure::memory);
  Value held = power(context, 3, 100'000);
  CHECK(job.bytes_charged() > 19'000);
  held = 0;
  CHECK(job.bytes_charged() == 0);
}

TEST_CASE("the step limit is exact, and covers all threads together") {
  Job job({.max_steps = 50'000, .threads = 2});
  const auto run = [&](int steps_each) {
    job.begin();
    Context context(job);
    parallel_for(context, 10, [&](Context& own, std::size_t) {
      for (int step = 0; step < steps_each; ++step) own.step();
    });
  };
  run(5000);
  CHECK(job.steps() == 50'000);
  CHECK(failure_of([&] { run(5001); }) == Failure::steps);
}

}  // namespace primrec::runtime
