#include "runtime/digits/planes.h"

#include <doctest/doctest.h>
#include <gmpxx.h>

#include <random>
#include <string>
#include <vector>

#include "runtime/digits/vector.h"

using namespace primrec::runtime;
using namespace primrec::runtime::digits;

namespace {

std::vector<int> random_digits(std::mt19937& random, std::size_t count) {
  std::vector<int> digits(count);
  for (int& digit : digits) digit = static_cast<int>(random() % 3) - 1;
  return digits;
}

DigitBlock pack(const Planes& planes, std::span<const int> digits) {
  const DigitBlock block = planes.block(1, digits.size());
  block.clear();
  for (std::size_t i = 0; i < digits.size(); ++i) block.set(i, digits[i] < 0 ? 2 : digits[i]);
  return block;
}

std::vector<int> unpack(const DigitBlock& block) {
  std::vector<int> digits;
  for (std::uint64_t i = 0; i < block.count; ++i) digits.push_back(digit(block, block.first + i));
  return digits;
}

DigitBlock pack_operand(const Planes& planes, std::span<const int> digits) {
  const DigitBlock block = pack(planes, digits.subspan(addition_delay));
  block.plus[block.words()] = 4 * (digits[0] > 0) + 2 * (digits[1] > 0) + (digits[2] > 0);
  block.minus[block.words()] = 4 * (digits[0] < 0) + 2 * (digits[1] < 0) + (digits[2] < 0);
  return block;
}

}  // namespace

TEST_CASE("one subtraction sums the digits after an integer of either sign") {
  Job job;
  Context context(job);
  std::mt19937 random(1);
  for (const std::size_t count : {1, 63, 64, 65, 200}) {
    for (const char* integer : {"0", "1", "-1", "18446744073709551616", "-18446744073709551616"}) {
      for (int repeat = 0; repeat < 8; ++repeat) {
        const std::vector<int> digits = random_digits(random, count);
        mpz_class expected(integer);
        mpz_class sum = expected;
        for (const int digit : digits) expected = 2 * expected + digit;
        const Planes planes(context, count);
        append_digits(context, sum.get_mpz_t(), pack(planes, digits));
        CHECK(sum == expected << padding_for(count));
      }
    }
  }
}

TEST_CASE("Booth recoding rounds each partial sum to nearest") {
  Job job;
  Context context(job);
  gmp_randclass random(gmp_randinit_default);
  for (const std::uint64_t first : {1, 2, 64, 130, 290}) {
    const mpz_class number = random.get_z_bits(320);
    const auto nearest = [&](std::uint64_t n) -> mpz_class { return ((number << (n + 1) >> 300) + 1) >> 1; };
    const Planes planes(context, 100);
    const DigitBlock block = planes.block(first, 100);
    recode(block, number.get_mpz_t(), 300);
    for (std::uint64_t n = first; n < first + 100; ++n)
      REQUIRE(digit(block, n) == nearest(n) - 2 * nearest(n - 1));
  }
}

TEST_CASE("every vector target adds by the rule") {
  Job job;
  Context context(job);
  std::mt19937 random(2);
  for (const VectorLoops& loops : supported_loops()) {
    CAPTURE(loops.target);
    // The longest holds each of the 9^4 windows several times.
    for (const std::size_t count : {1, 61, 64, 65, 511, 512, 777, 100'000}) {
      const std::vector<int> a = random_digits(random, count + addition_delay);
      const std::vector<int> b = random_digits(random, count + addition_delay);
      const auto column = [&](std::size_t i) { return a[i] + b[i]; };
      const auto carry = [&](std::size_t i) {
        return (4 * column(i) + 2 * column(i + 1) + column(i + 2) + 20) / 8 - 2;
      };
      std::vector<int> expected;
      for (std::size_t i = 0; i < count; ++i) expected.push_back(column(i) + carry(i + 1) - 2 * carry(i));

      const Planes left(context, count), right(context, count), result(context, count);
      const DigitBlock sum = result.block(1, count);
      loops.add(sum, pack_operand(left, a), pack_operand(right, b));
      CHECK(unpack(sum) == expected);
      CHECK(((sum.plus[0] | sum.minus[0]) & ((std::uint64_t{1} << padding_for(count)) - 1)) == 0);
    }
  }
}

TEST_CASE("every vector target spells its digits and no more") {
  Job job;
  Context context(job);
  std::mt19937 random(3);
  for (const VectorLoops& loops : supported_loops()) {
    for (const std::size_t count : {0, 1, 63, 64, 65, 1000}) {
      const std::vector<int> digits = random_digits(random, count);
      std::string expected;
      for (const int digit : digits) expected += "-0+"[digit + 1];
      const Planes planes(context, count);
      std::string text(count + 1, '.');
      loops.spell(pack(planes, digits), {'0', '+', '-'}, text.data());
      CHECK(text == expected + '.');
    }
  }
}
