#include <random>

#include "test/real/fixture.h"

namespace primrec::test {
namespace {

mpz_class floor_of(const mpq_class& x) {
  mpz_class result;
  mpz_fdiv_q(result.get_mpz_t(), x.get_num_mpz_t(), x.get_den_mpz_t());
  return result;
}

mpz_class power_of(unsigned long base, unsigned long exponent) {
  mpz_class result;
  mpz_ui_pow_ui(result.get_mpz_t(), base, exponent);
  return result;
}

std::string expected_text(const mpq_class& x, const Notation& notation) {
  const mpq_class scaled = x * power_of(notation.base, notation.places);
  const mpz_class below = floor_of(scaled);
  const mpq_class rest = scaled - below;
  bool up = false;
  switch (notation.rounding) {
    case Rounding::nearest: up = 2 * rest > 1 || (2 * rest == 1 && below % 2 != 0); break;
    case Rounding::up: up = rest > 0; break;
    case Rounding::zero: up = rest > 0 && x < 0; break;
    case Rounding::down: break;
  }
  const mpz_class rounded = below + (up ? 1 : 0);
  std::string text = mpz_class(abs(rounded)).get_str(notation.base);
  while (text.size() <= notation.places) text.insert(0, "0");
  if (notation.places > 0) text.insert(text.size() - notation.places, ".");
  return (rounded < 0 ? "-" : "") + text;
}

struct Answers : Fixture {
  std::vector<mpz_class> quotients;
  std::string written;

  void expand(const Value& x, std::uint64_t count) {
    quotients.clear();
    continued_fraction(context, x, count,
                       [&](const Value& q) { quotients.push_back(rational(q).get_num()); });
  }

  std::optional<Failure> write_unsigned(const Value& x, std::uint64_t first, std::uint64_t count) {
    written.clear();
    return failure_of([&] {
      write_unsigned_digits(context, x, first, count, [&](std::string_view text) { written += text; });
    });
  }

  Value algebraic(const std::function<mpq_class(const mpq_class&)>& polynomial, long degree,
                  const mpq_class& low, const mpq_class& high) {
    return run(real_algebraic,
               closure([=](Context& own, const Value& x) { return exact(own, polynomial(rational(x))); }),
               degree, exact(context, low), exact(context, high));
  }
};

}  // namespace

TEST_CASE_FIXTURE(Answers, "output is correctly rounded in every base and mode, on and near boundaries") {
  job.limits.lookahead = 500;
  std::mt19937 random(1);
  for (int round = 0; round < 600; ++round) {
    const Notation notation = {random() % 4 + (round % 3 == 0 ? 1000 : 0),
                               static_cast<int>(2 + random() % 35), static_cast<Rounding>(random() % 4)};
    const mpq_class unit(1, power_of(notation.base, notation.places));
    const long halves = static_cast<long>(random() % 9) - 4;
    const long side = static_cast<long>(random() % 3) - 1;
    const mpq_class x = static_cast<long>(random() % 3) - 1 + unit * halves / 2 +
                        side * unit / (power_of(2, random() % 80) + 2);
    CAPTURE(round);
    const std::string expected = expected_text(x, notation);
    const Rounded known = to_places(context, exact(context, x), notation);
    CHECK((known.text == expected));
    CHECK(known.note.empty());

    const Rounded found = to_places(context, hidden(x), notation);
    CHECK((found.text == expected));
    const mpq_class from_boundary =
        x / unit + (notation.rounding == Rounding::nearest ? mpq_class(1, 2) : mpq_class(0));
    CHECK(found.note.empty() ==
          (from_boundary.get_den() != 1 || (x == 0 && notation.rounding == Rounding::zero)));
  }
}

TEST_CASE_FIXTURE(Answers, "continued fractions agree with Euclid's algorithm") {
  job.limits.lookahead = 20'000;
  gmp_randclass random(gmp_randinit_default);
  for (const int bits : {3, 60, 1500, 9000}) {
    mpq_class x(random.get_z_bits(bits) - random.get_z_bits(bits + 2), random.get_z_bits(bits) + 1);
    x.canonicalize();
    std::vector<mpz_class> expected;
    for (mpz_class top = x.get_num(), bottom = x.get_den(); bottom != 0; std::swap(top, bottom)) {
      mpz_fdiv_qr(expected.emplace_back().get_mpz_t(), top.get_mpz_t(), top.get_mpz_t(), bottom.get_mpz_t());
    }
    expand(exact(context, x), 1'000'000);
    CHECK((quotients == expected));

    // The last quotient of a rational could be one less, with a 1 after it.
    expected.pop_back();
    CHECK(failure_of([&] { expand(hidden(x), expected.size() + 1); }) == Failure::undecided);
    CHECK((quotients == expected));
    expected.resize(expected.size() / 2);
    expand(hidden(x), expected.size());
    CHECK((quotients == expected));
  }
}

TEST_CASE_FIXTURE(Answers, "unsigned digits stop at the first that is not certain") {
  job.limits.lookahead = 300;
  CHECK(!write_unsigned(hidden(mpq_class(-1, 3)), 2, 5));
  CHECK(written == "-1\n01010");
  CHECK(!write_unsigned(exact(context, mpq_class(21, 8)), 1, 6));
  CHECK(written == "2\n101000");
  CHECK(write_unsigned(hidden(mpq_class(21, 8)), 1, 6) == Failure::undecided);
  CHECK(written == "2\n10");
  CHECK(write_unsigned(hidden(-4), 1, 6) == Failure::undecided);
  CHECK(written.empty());
  CHECK(!write_unsigned(
      run(real_prcn, 3, closure([](Context&, const Value& i) { return Value(i.small() == 2 ? 7 : 0); })), 1,
      4));
  CHECK(written == "3\n0100");
  CHECK(write_unsigned(run(real_prcn, 3, closure([](Context&, const Value&) { return Value(1); })), 1, 4) ==
        Failure::undecided);
}

TEST_CASE_FIXTURE(Answers, "questions are decided up to the lookahead, and not beyond") {
  job.limits.lookahead = 1000;
  const mpq_class near(1, power_of(2, 990)), far(1, power_of(2, 1500));
  CHECK(run(real_compare, hidden(1 + near), hidden(1)).small() == 1);
  CHECK(run(real_floor, hidden(1 - near)).small() == 0);
  CHECK(run(real_ceil, hidden(-3 + near)).small() == -2);
  CHECK(places(run(real_multiply, run(real_divide, 1, hidden(near)), exact(context, near)), 2) == "1.00");
  CHECK(failure_of([&] { places(run(real_sqrt, hidden(-near)), 2); }) == Failure::program);
  CHECK(failure_of([&] { run(real_sign, hidden(far)); }) == Failure::undecided);
  CHECK(failure_of([&] { run(real_floor, hidden(1 - far)); }) == Failure::undecided);
  CHECK(failure_of([&] { places(run(real_divide, 1, hidden(far)), 2); }) == Failure::undecided);
}

TEST_CASE_FIXTURE(Answers, "an algebraic number is the one root in its interval") {
  const auto close_pair = [](const mpq_class& x) -> mpq_class {
    return (x * x - 2) * (x * x - 2) * (x * x - 2 - mpq_class(1, power_of(10, 40)));
  };
  const mpq_class between =
      rational(partial_sum(context, run(real_sqrt, 2), 200)) + mpq_class(1, power_of(10, 45));
  CHECK(places(algebraic(close_pair, 7, -1, between), 2000) == places(run(real_sqrt, 2), 2000));
  CHECK_THROWS_WITH(algebraic(close_pair, 6, 0, 2), doctest::Contains("has 2 there"));
  CHECK_THROWS_WITH(algebraic(close_pair, 6, 2, 3), doctest::Contains("has none there"));

  const auto cubic = [](const mpq_class& x) -> mpq_class { return (3 * x + 7) * (x * x - 3) / 5; };
  CHECK(rational(algebraic(cubic, 3, -1000, -2)) == mpq_class(-7, 3));
  CHECK(rational(algebraic(cubic, 3, mpq_class(-7, 3), -2)) == mpq_class(-7, 3));
  CHECK(places(algebraic(cubic, 3, 0, power_of(10, 100)), 500) == places(run(real_sqrt, 3), 500));
}

TEST_CASE_FIXTURE(Answers, "deep and shared graphs take no stack, and give their memory back") {
  {
    const Value third = hidden(mpq_class(1, 3));
    Value left = 0, right = 0, shared = third, captured = third;
    for (int i = 0; i < 60'000; ++i) {
      left = run(real_add, left, third);
      right = run(real_add, third, right);
      captured =
          run(real_sprcn, 0, closure([](Context&, const Value&) { return Value(0); }, false, {&captured, 1}));
    }
    for (int i = 0; i < 500; ++i) shared = run(real_divide, run(real_add, shared, shared), 2);
    // Far too little to hold a ball for each node.
    job.limits.max_memory = job.bytes_charged() + 12'000'000;
    CHECK(places(run(real_subtract, left, right), 900) == "0." + std::string(900, '0'));
    CHECK(places(shared, 5) == "0.33333");
  }
  CHECK(job.bytes_charged() < 1000);
}

TEST_CASE_FIXTURE(Answers, "a failure leaves nothing half-made") {
  bool failing = true;
  const auto digit = [&](Context&, const Value& i) {
    if (failing && i.small() == 700) throw Error(Failure::interrupted, "interrupted");
    return Value(i.small() % 2 == 0);
  };
  const Value third = run(real_prcn, 0, closure(digit, true));
  const Value square = run(real_multiply, third, third);
  CHECK(places(square, 20) == "0." + std::string(20, '1'));
  CHECK(failure_of([&] { places(square, 400); }) == Failure::interrupted);
  CHECK(failure_of([&] { digit_at(context, third, 800); }) == Failure::interrupted);
  failing = false;
  CHECK(places(square, 400) == "0." + std::string(400, '1'));
  CHECK(digit_at(context, third, 800) == 1);
}

}  // namespace primrec::test
