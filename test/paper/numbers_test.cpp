#include <doctest/doctest.h>

#include <random>

#include "compiler/words/classes.h"
#include "test/paper/reference.h"
#include "test/plain/plain.h"

namespace primrec::test {
namespace {

constexpr std::uint64_t plenty = 10'000'000;

// The least fuel with which the plain evaluator finishes, or `most` + 1.
std::uint64_t steps_of(const plain::Term& term, std::uint64_t x, std::uint64_t most) {
  std::uint64_t low = 0;
  std::uint64_t high = most + 1;
  while (low < high) {
    const std::uint64_t middle = (low + high) / 2;
    if (plain::evaluate(term, {x}, middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

std::string digits_of(Session& session, const std::string& number, std::uint64_t count) {
  std::string digits;
  session.digits(session.evaluate(number), 1, count, [&](std::string_view piece) { digits += piece; });
  return digits;
}

// Of the text "sprcn(I, TERM)".
mpq_class partial_sum(const std::string& sprcn, int count) {
  const std::size_t open = sprcn.find('(');
  const std::size_t comma = sprcn.find(", ");
  const plain::Term term = plain::parse(sprcn.substr(comma + 2, sprcn.size() - comma - 3));
  mpq_class sum(sprcn.substr(open + 1, comma - open - 1));
  for (int i = 1; i <= count; ++i) {
    const plain::Natural value = plain::evaluate(term, {static_cast<plain::Natural>(i)}, plenty).value();
    if (value != 0) sum += value == 1 ? two_to(-i) : -two_to(-i);
  }
  return sum;
}

// The library's definitions are slow to optimise, so the tests share that work.
Session& shared_session() {
  static Session session;
  return session;
}

TEST_CASE("the universal functions take the plain evaluator's steps to its values") {
  Session& session = shared_session();
  runtime::Job job;
  runtime::Context context(job);
  std::mt19937_64 random(3);
  for (const bool general : {false, true}) {
    const Function universal = session.function(general ? "universal_general" : "universal");
    const auto run = [&](std::uint64_t number, std::uint64_t x, std::uint64_t steps) {
      return session.text(session.call(universal, {number, x, steps}));
    };
    CHECK(run(0, 1, 100) == "0");
    words::Numbering numbering(context,
                               general ? words::Recursiveness::general : words::Recursiveness::primitive);
    for (std::int64_t number = 1; number < 100'000'000; number += 1 + number / 5) {
      const std::string text = to_text(numbering.term(1, number));
      const plain::Term term = plain::parse(text);
      const std::uint64_t x = random() % 17;
      const std::uint64_t steps = steps_of(term, x, 300);
      const auto value = plain::evaluate(term, {x}, steps);
      INFO(text, " on ", x);
      CHECK(run(number, x, steps - 1) == "0");
      CHECK(run(number, x, steps) == (value ? plain::to_text(*value + 1) : "0"));
    }
  }
}

TEST_CASE("diagonal differs from each of the first 200 SPRCNs") {
  constexpr int count = 200;
  const std::string digits = digits_of(shared_session(), "diagonal", std::uint64_t{2} * count);
  runtime::Job job;
  runtime::Context context(job);
  words::ClassNumbering sprcns(context, words::number_classes()[1]);
  mpq_class low = 0;
  for (int k = 1; k <= count; ++k) {
    const mpq_class near = partial_sum(sprcns.member(k), 2 * k + 1);
    const mpq_class error = two_to(-2 * k - 1);
    const mpq_class width = two_to(-2 * k);
    const auto is_apart = [&](int quarter) {
      return near + error < low + quarter * width || near - error > low + (quarter + 1) * width;
    };
    const int taken = 2 * (digits[2 * k - 2] == '+') + (digits[2 * k - 1] == '+');
    CAPTURE(k);
    REQUIRE(is_apart(taken));
    for (int quarter = 0; quarter < taken; ++quarter) REQUIRE_FALSE(is_apart(quarter));
    low += taken * width;
  }
}

TEST_CASE("the blocks of separation agree with the plain evaluator") {
  std::string expected;
  for (const std::string& text : first_terms(1, 34, false)) {
    const plain::Term term = plain::parse(text);
    const std::uint64_t position = expected.size() + 1;
    expected += '+' + std::string(steps_of(term, position, plenty), '0');
    expected += plain::evaluate(term, {position}, plenty).value() == 0 ? '+' : '-';
  }
  CHECK(digits_of(shared_session(), "separation", expected.size()) == expected);
}

TEST_CASE("the digits of specker agree with the plain evaluator") {
  constexpr int count = 150;
  std::vector<std::uint64_t> steps;
  for (const std::string& text : first_terms(1, count, true))
    steps.push_back(steps_of(plain::parse(text), steps.size() + 1, count));
  Rationals expected(count);
  for (int n = 1; n <= count; ++n)
    for (int i = 1; i <= n; ++i)
      if (std::cmp_less_equal(steps[i - 1], n)) expected[n - 1] += two_to(-i);
  CHECK(sequence_of(shared_session(), "specker", count) == expected);
}

}  // namespace
}  // namespace primrec::test
