#include <atomic>
#include <random>

#include "runtime/real/sequence.h"
#include "runtime/support/parallel.h"
#include "test/real/fixture.h"
#include "test/real/induction.h"

namespace primrec::test {
namespace {

// Digits with long runs, which make carries and ties.
struct Stream {
  long integer;
  std::uint64_t seed;

  int digit(std::uint64_t position) const {
    const std::uint64_t run = position >> seed % 7;
    return static_cast<int>(((run + seed) * (run + 3 * seed + 1) * 0x9e3779b97f4a7c15 >> 40) % 3) - 1;
  }
  mpq_class sum(long count) const {
    mpz_class scaled = integer;
    for (long i = 1; i <= count; ++i) scaled = 2 * scaled + digit(i);
    return scaled * half_to_the(count);
  }
};

struct Digits : Fixture {
  std::atomic<long> calls = 0;

  Value form(Stream stream, bool carries = false) {
    const auto digit = [this, stream](Context&, const Value& i) {
      ++calls;
      return Value(stream.digit(i.small()));
    };
    return run(real_sprcn, stream.integer, closure(digit, carries));
  }

  std::vector<int> digits(const Value& x, std::uint64_t first, std::size_t count) {
    std::vector<std::int8_t> bytes(count);
    fill_digits(context, x, first, bytes);
    return {bytes.begin(), bytes.end()};
  }

  Expansion expansion(const Value& x, std::size_t count) {
    return {rational(integer_part(context, x)).get_num(), digits(x, 1, count)};
  }

  // Promise 1, against a value that is known to within 2^-(count + 64).
  void check_close(const Expansion& found, const mpq_class& value) {
    mpq_class error = value - found.integer;
    mpq_class slack = half_to_the(found.digits.size() + 64);
    bool close = abs(error) <= 1 + slack;
    for (const int digit : found.digits) {
      error = 2 * error - digit;
      slack *= 2;
      close = close && abs(error) <= 1 + slack;
    }
    CHECK(close);
  }

  // Promises 1 and 2. Each request goes to a new copy of the number, or to one with a history.
  void check_promises(const std::function<Value()>& number, const mpq_class& value, std::mt19937& random) {
    const Expansion whole = expansion(number(), length);
    check_close(whole, value);
    const Value kept = number();
    for (int request = 0; request < 6; ++request) {
      const std::size_t first = request == 0   ? 1
                                : request == 1 ? 60 + random() % 8
                                               : 1 + random() % (length - 70);
      const std::size_t count = 1 + random() % 70;
      const std::vector<int> expected(whole.digits.begin() + first - 1,
                                      whole.digits.begin() + first - 1 + count);
      CHECK(digits(number(), first, count) == expected);
      CHECK(digits(kept, first, count) == expected);
      CHECK(digit_at(context, number(), first) == expected[0]);
      const mpq_class step =
          rational(partial_sum(context, number(), first)) - rational(partial_sum(context, kept, first - 1));
      CHECK(step == expected[0] * half_to_the(first));
    }
    to_places(context, kept, {.places = 400});
    CHECK(expansion(kept, length) == whole);

    Expansion negated = expansion(run(real_negate, number()), length);
    negated.integer = -negated.integer;
    for (int& digit : negated.digits) digit = -digit;
    CHECK(negated == whole);
  }

  static constexpr std::size_t length = 300;
};

Stream random_stream(std::mt19937& random) { return {static_cast<long>(random() % 7) - 3, random()}; }

// A sequence that approximates as badly as it may, in either direction.
class Sloppy final : public Sequence {
 public:
  Sloppy(mpq_class value, int direction) : value_(std::move(value)), direction_(direction) {}

  Value modulus(Context&, std::uint64_t) override { return 0; }
  bool promised() const override { return true; }
  Approximation approximate(Context& context, const Value&, std::uint64_t bits) override {
    const Value off = test::exact(context, value_ + direction_ * half_to_the(bits));
    return {numerator(off), denominator(off)};
  }
  Value exact(Context& context, const Value&) override { return test::exact(context, value_); }

 private:
  mpq_class value_;
  int direction_;
};

}  // namespace

TEST_CASE_FIXTURE(Digits, "a sum of digit forms has the digits of the paper's induction") {
  std::mt19937 random(1);
  for (int round = 0; round < 20; ++round) {
    const Stream x = random_stream(random), y = random_stream(random);
    const auto modulus = [](long e) { return e + 1; };
    CHECK(expansion(run(real_add, form(x), form(y, true)), 140) ==
          by_induction([&](long n) -> mpq_class { return x.sum(n) + y.sum(n); }, modulus, 140));
    CHECK(expansion(run(real_subtract, run(real_negate, form(x)), form(y)), 140) ==
          by_induction([&](long n) -> mpq_class { return -x.sum(n) - y.sum(n); }, modulus, 140));
  }
}

TEST_CASE_FIXTURE(Digits, "a limit starts with the digits of the paper's induction, ties included") {
  std::mt19937 random(2);
  for (int round = 0; round < 30; ++round) {
    const Stream stream = random_stream(random);
    // Short dyadic elements are often ties, and the modulus is not monotonic.
    const Rationals q = [stream](long n) { return stream.sum(n); };
    const Modulus modulus = [round](long e) { return e + (e * round % 5 == 1 ? 4 : 0); };
    CHECK(expansion(limit(q, modulus), 64) == by_induction(q, modulus, 64));
    check_promises([&] { return limit(q, modulus); }, stream.sum(length + 70), random);
  }
}

TEST_CASE_FIXTURE(Digits, "digit 65 joins on where the 64th partial sum is as far out as it can be") {
  std::mt19937 random(3);
  for (const int sign : {1, -1}) {
    const mpq_class early = sign * (1 + half_to_the(65) - half_to_the(90));
    const mpq_class value = early + sign * (half_to_the(66) - half_to_the(90));
    const auto number = [&] {
      return limit([=](long n) { return n == 0 ? early : value; }, [](long e) { return e > 66; });
    };
    check_promises(number, value, random);
  }
}

TEST_CASE_FIXTURE(Digits, "random digit streams and their arithmetic keep the promises") {
  std::mt19937 random(4);
  for (int round = 0; round < 12; ++round) {
    const Stream x = random_stream(random), y = random_stream(random);
    const mpq_class a = x.sum(length + 80), b = y.sum(length + 80);
    const mpq_class ratio = mpq_class(static_cast<long>(random() % 19) - 9) / (1 + random() % 12);
    check_promises([&] { return form(x, true); }, a, random);
    check_promises([&] { return run(real_subtract, form(x), form(y)); }, a - b, random);
    check_promises([&] { return run(real_multiply, form(x), form(y)); }, a * b, random);
    check_promises([&] { return run(real_multiply, exact(context, ratio), form(y)); }, ratio * b, random);
    check_promises([&] { return run(real_add, form(x), exact(context, ratio)); }, a + ratio, random);
  }
}

TEST_CASE_FIXTURE(Digits, "a number on a tie has the same digits however it is computed") {
  std::mt19937 random(5);
  for (const unsigned long place : {1, 2, 17, 64, 65, 66, 67, 128, 129, 130, 200, 257}) {
    for (const mpq_class& tie : {mpq_class(3 * half_to_the(place)), mpq_class(half_to_the(place) - 5)}) {
      CAPTURE(place);
      const auto blurred = [&] {
        const Value root = run(real_sqrt, 2);
        return run(real_multiply, run(real_multiply, root, root), exact(context, tie / 2));
      };
      check_promises(blurred, tie, random);
      CHECK(expansion(blurred(), length) == expansion(exact(context, tie), length));
      CHECK(expansion(limit_of(context, make<Sloppy>(tie, 1)), length) ==
            expansion(limit_of(context, make<Sloppy>(tie, -1)), length));
    }
  }
}

TEST_CASE_FIXTURE(Digits, "a number on a nudged tie is settled by a fresh evaluation") {
  std::mt19937 random(6);
  for (const auto& [position, block_end] : {std::pair{3UL, 3UL}, {100UL, 128UL}}) {
    // Bisection finds the value at which the partial sum steps up.
    mpq_class low = half_to_the(position + 2), high = half_to_the(position + 1);
    for (int step = 0; step < 400; ++step) {
      const mpq_class middle = (low + high) / 2;
      (partial_sum(context, exact(context, middle), position).is_zero() ? low : high) = middle;
    }
    CHECK(half_to_the(position + 1) - high < half_to_the(block_end + 4));
    for (const mpq_class& value : {low, high}) {
      const auto number = [&](int direction) {
        return run(real_add, limit_of(context, make<Sloppy>(value, direction)), 0);
      };
      check_promises([&] { return number(1); }, value, random);
      CHECK(expansion(number(1), length) == expansion(number(-1), length));
    }
  }
}

TEST_CASE_FIXTURE(Digits, "a rational's digits are had at any position") {
  const Value seventh = exact(context, mpq_class(-22, 7));
  CHECK(digits(seventh, 999'999'999'999, 200) == digits(seventh, 999, 200));
}

TEST_CASE_FIXTURE(Digits, "N digits cost about one evaluation, at once or one by one") {
  const auto product = [&] { return run(real_multiply, form({1, 7}), form({-2, 14})); };
  const std::vector<int> all = digits(product(), 1, 20'000);
  CHECK(calls < 2 * 20'100);

  calls = 0;
  const Value shared = product();
  std::vector<int> one_by_one(all.size());
  parallel_for(context, 4, [&](Context& own, std::size_t task) {
    for (std::size_t i = task; i < all.size(); i += 4) one_by_one[i] = digit_at(own, shared, i + 1);
  });
  CHECK(one_by_one == all);
  CHECK(calls < 4 * 20'100);
}

TEST_CASE_FIXTURE(Digits, "a few digits of a slowly converging limit cost little") {
  long largest = 0;
  const auto slow = [&] {
    return limit(
        [&](long n) -> mpq_class {
          largest = std::max(largest, n);
          return mpq_class(1, 2) + mpq_class(1, n + 1);
        },
        [](long e) { return 1L << e; });
  };
  check_close(expansion(slow(), 16), mpq_class(1, 2));
  CHECK(largest <= (1 << 18) + 1);
  check_close(expansion(run(real_multiply, slow(), 3), 16), mpq_class(3, 2));
  CHECK(largest <= (1 << 25) + 1);
}

TEST_CASE_FIXTURE(Digits, "streamed text is the same on any number of threads, in bounded memory") {
  constexpr std::size_t count = 300'001;
  job.limits.max_memory = 200'000;
  const Stream x = {0, 7}, y = {1, 21};
  std::string expected;
  const auto column = [&](std::uint64_t i) { return x.digit(i) + y.digit(i); };
  const auto carry = [&](std::uint64_t i) {
    return (4 * column(i + 1) + 2 * column(i + 2) + column(i + 3) + 4) >> 3;
  };
  for (std::uint64_t i = 5; i < 5 + count; ++i)
    expected += "-0+"[column(i) + carry(i) - 2 * carry(i - 1) + 1];
  for (const auto& [threads, carries] : {std::pair{1U, false}, {2U, false}, {2U, true}}) {
    job.limits.threads = threads;
    std::string text;
    write_digits(context, run(real_add, form(x), form(y, carries)), 5, count,
                 [&](std::string_view piece) { text += piece; });
    CHECK((text == expected));
    CHECK(job.progress.done == count);
  }
}

TEST_CASE_FIXTURE(Digits, "a broken modulus is reported with two indices") {
  const Rationals halving = [](long n) { return half_to_the(n); };
  CHECK_THROWS_WITH(places(limit(halving, [](long e) { return e / 2; }), 20), doctest::Contains("modulus"));
  CHECK_THROWS_WITH(places(limit(halving, [](long e) { return std::min(e, 100L); }), 50),
                    doctest::Contains("q(100) and q(101)"));
  CHECK_THROWS_WITH(places(limit(halving, [](long e) { return e < 8 ? 0 : e; }), 50),
                    doctest::Contains("q(0) and q("));
  CHECK_THROWS_WITH(expansion(limit(halving, [](long) { return 5; }), 20),
                    doctest::Contains("q(5) and q(6)"));
}

}  // namespace primrec::test
