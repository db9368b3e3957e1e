#include <doctest/doctest.h>

#include "runtime/exact/integer.h"
#include "runtime/series/negligible.h"
#include "runtime/series/recurrence.h"
#include "runtime/series/sequences.h"
#include "test/series/formulas.h"

namespace primrec::runtime::series::testing {
namespace {

struct Fixture {
  bool is_within(const Approximation& found, const Value& exact, std::int64_t bits) {
    const Value scaled = multiply(context, found.numerator, power(context, 2, found.exponent));
    return is_below(subtract(context, divide(context, scaled, found.denominator), exact), bits);
  }
  bool is_below(const Value& x, std::int64_t bits) {
    return compare(context, absolute(context, x), power(context, 2, -bits)) <= 0;
  }
  // The sums of 0, 1, 2, ... terms, as far as `count` or the first term that fails.
  std::vector<Value> partial_sums(const Value& formula, int first, int count) {
    std::vector<Value> sums = {0};
    try {
      for (int k = first; k < first + count; ++k)
        sums.push_back(add(context, sums.back(), evaluate_plainly(context, formula, k)));
    } catch (const Error& error) {
      REQUIRE(error.failure() == Failure::program);
    }
    return sums;
  }
  Value fraction(const Value& a, const Value& b) { return node(Operation::divide, {a, b}); }
  Value times(const Value& a, const Value& b) { return node(Operation::multiply, {a, b}); }
  Value line(const Value& slope, const Value& offset) {
    return node(Operation::add, {times(slope, index()), offset});
  }
  Value to_the_index(const Value& base) { return node(Operation::power, {base, index()}); }

  Job job;
  Context context{job};
};

TEST_CASE_FIXTURE(Fixture, "sign changes are those of the values") {
  RandomTerms random(context, 1);
  for (int round = 0; round < 500; ++round) {
    Polynomial f{{random.between(0, 1) ? 1 : -3}};
    for (int i = random.between(1, 5); i > 0; --i)
      f = multiply(context, f, Polynomial{{random.between(-40, 10), random.between(1, 3)}});
    f = add(context, f, Polynomial{{random.between(0, 1) * random.between(-50, 50)}});
    Polynomial expected;
    for (int x = 1; x < 200; ++x)
      if (sign(evaluate(context, f, x)) != sign(evaluate(context, f, x - 1)))
        expected.coefficients.emplace_back(x);
    CHECK(Polynomial{sign_changes(context, f)} == expected);
  }
}

TEST_CASE_FIXTURE(Fixture, "random sums are those of their terms, and fail where a term does") {
  constexpr int count = 40;
  int structured = 0, poles = 0;
  for (unsigned seed = 0; seed < 1200; ++seed) {
    RandomTerms random(context, seed);
    const Value formula = random.term(random.between(0, 2));
    const int first = random.between(-2, 6), bits = random.between(0, 300);
    INFO("seed ", seed, " from ", first, ": ", describe(context, formula));
    const std::vector<Value> sums = partial_sums(formula, first, count);
    const int defined = static_cast<int>(sums.size()) - 1, skipped = random.between(0, defined);
    Sum sum = sum_of(formula, first);
    CHECK(compare(context, sum.exact(context, first + defined), sums.back()) == 0);
    CHECK(is_within(sum.approximate(context, first + skipped, first + defined, bits),
                    subtract(context, sums.back(), sums[skipped]), bits));
    structured += analyse(context, formula, count).kind == Piece::Kind::structured;
    if (defined == count) continue;
    ++poles;
    CHECK_THROWS_AS(sum.exact(context, first + defined + 1), Error);
    CHECK_THROWS_AS(sum.approximate(context, first, first + count, bits), Error);
  }
  CHECK(structured > 800);
  CHECK(poles > 40);
}

TEST_CASE_FIXTURE(Fixture, "sums with recurrences as factors are those of their terms") {
  constexpr int count = 16;
  int structured = 0;
  for (unsigned seed = 0; seed < 100; ++seed) {
    RandomTerms random(context, seed);
    Value formula = times(random.recurrence(), random.term(0));
    if (seed % 3 == 0) formula = times(formula, random.recurrence());
    INFO("seed ", seed, ": ", describe(context, formula));
    const std::vector<Value> sums = partial_sums(formula, 0, count);
    const int defined = static_cast<int>(sums.size()) - 1, middle = random.between(0, defined);
    Sum sum = sum_of(formula);
    CHECK(compare(context, sum.exact(context, defined), sums.back()) == 0);
    // The second goes on from where the first stopped, and needs more bits than that one kept.
    const int bits = random.between(0, 300);
    CHECK(is_within(sum.approximate(context, 0, middle, bits / 2), sums[middle], bits / 2));
    CHECK(is_within(sum.approximate(context, middle, defined, bits),
                    subtract(context, sums.back(), sums[middle]), bits));
    structured += analyse(context, formula, count).kind == Piece::Kind::structured;
  }
  CHECK(structured > 60);
}

TEST_CASE_FIXTURE(Fixture, "a product that is rounded at each step has a ratio only if it never rounds") {
  constexpr int count = 24;
  int structured = 0;
  for (int shape = 0; shape < 4 * 4 * 4 * 4; ++shape) {
    const int scale = 1 + shape % 4, odd = 1 + shape / 4 % 4, shift = 1 + shape / 16 % 4,
              start = 1 + shape / 64;
    const Value formula = node(Operation::rounded_product,
                               {fraction(line(2 * scale, scale * odd), line(1, shift)), index(), start});
    INFO(describe(context, formula));
    CHECK(compare(context, sum_of(formula).exact(context, count), partial_sums(formula, 0, count).back()) ==
          0);
    structured += analyse(context, formula, 0).kind == Piece::Kind::structured;
  }
  CHECK(structured > 20);
}

TEST_CASE_FIXTURE(Fixture, "terms that are dropped for their size are defined and negligible") {
  constexpr int count = 40;
  int shortened = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    RandomTerms random(context, seed);
    const Value damping =
        node(Operation::power, {line(1, random.between(-3, 3)), line(random.between(1, 9), 0)});
    const Value formula = fraction(random.term(random.between(0, 1)), damping);
    INFO("seed ", seed, ": ", describe(context, formula));
    const int bits = random.between(0, 200);
    const std::int64_t end = without_negligible_end(context, formula, 0, count, bits).small();
    Value tail;
    for (std::int64_t k = end; k < count; ++k)
      tail = add(context, tail, absolute(context, evaluate_plainly(context, formula, k)));
    CHECK(is_below(tail, bits));
    shortened += end < count;
  }
  CHECK(shortened > 150);
}

TEST_CASE_FIXTURE(Fixture, "random tail bounds hold") {
  constexpr int reach = 150;
  int checked = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    RandomTerms random(context, seed);
    const Value damping = random.between(0, 1) ? to_the_index(random.between(2, 40))
                                               : node(Operation::factorial, {line(random.between(1, 3), 0)});
    const Value formula = fraction(random.term(random.between(0, 1)), damping);
    INFO("seed ", seed, ": ", describe(context, formula));
    Sum sum = sum_of(formula);
    if (std::ssize(partial_sums(formula, 0, 40)) <= 40 || sum.why_unbounded(context)) continue;
    const int bits = random.between(0, 100);
    const Linear line = sum.negligible_from(context);
    for (const Value& from :
         {sum.negligible_from(context, bits),
          subtract(context, line.offset, floor(context, multiply(context, line.slope, -bits)))}) {
      if (compare(context, from, reach) > 0) continue;
      Value tail;
      for (std::int64_t k = from.small(); k < from.small() + 30; ++k)
        tail = add(context, tail, absolute(context, evaluate_plainly(context, formula, k)));
      CHECK(is_below(tail, bits));
      ++checked;
    }
  }
  CHECK(checked > 300);
}

TEST_CASE_FIXTURE(Fixture, "a tail bound asks for few more terms than are needed") {
  // 20367! is the first factorial above 2^262144.
  const Value needed =
      sum_of(fraction(1, node(Operation::factorial, {index()}))).negligible_from(context, 1 << 18);
  CHECK(needed.small() >= 20367);
  CHECK(needed.small() <= 20367 * 1.01);
}

TEST_CASE_FIXTURE(Fixture, "long sums survive chunks and cancelled factors") {
  constexpr int count = 12'000;
  const Value central = node(Operation::binomial, {line(2, 0), index()});
  const std::vector<Value> formulas = {
      fraction(1, line(1, 1)),
      fraction(times(to_the_index(-1), line(-3, 500)), node(Operation::power, {line(2, -901), 5})),
      fraction(to_the_index(divide(context, -2, 45)), line(4, 1)),
      fraction(times(to_the_index(-3), line(7, -70)), times(central, times(line(3, 1), line(6, 5)))),
      fraction(to_the_index(-3000), node(Operation::factorial, {index()})),
  };
  for (const Value& formula : formulas) {
    INFO(describe(context, formula));
    Sum sum = sum_of(formula);
    // One leaf over the whole range has no tree, no cut and no cancellation.
    const Split plain =
        leaf(context, Summand(context, analyse(context, formula, 0).strands.at(0)), {0, count});
    const Value exact =
        unreduced_fraction(context, plain.t, multiply(context, plain.q, power(context, 2, plain.q_shift)));
    CHECK(compare(context, sum.exact(context, count), exact) == 0);
    for (const int bits : {0, 100, 20'000, 70'000})
      CHECK(is_within(sum.approximate(context, 0, count, bits), exact, bits));
  }
}

TEST_CASE_FIXTURE(Fixture, "a kept sum is extended within its error") {
  const Value formula = fraction(to_the_index(-1), line(2, 1));
  const std::vector<Value> sums = partial_sums(formula, 0, 400);
  const Ref<Sequence> sequence = promised_sequence(sum_of(formula), closure_for(index()));
  RandomTerms random(context, 2);
  for (int round = 0; round < 300; ++round) {
    const int count = random.between(0, 400), bits = random.between(0, 3) * 60;
    CHECK(is_within(sequence->approximate(context, count, bits), sums[count], bits));
  }
}

TEST_CASE_FIXTURE(Fixture, "recurrences agree with their loops") {
  for (unsigned seed = 0; seed < 60; ++seed) {
    RandomTerms random(context, seed);
    const std::size_t n = random.between(1, 3);
    const int count = seed % 20 == 0 ? 5000 : random.between(0, 200);
    std::vector<Value> slopes, offsets, state;
    for (std::size_t i = 0; i < n * (n + 1); ++i) {
      slopes.emplace_back(random.between(-1, 1));
      offsets.push_back(count > 200 ? random.between(-3, 3) : random.fraction());
    }
    const auto rows = [&](Context& thread, std::uint64_t i) {
      std::vector<Value> entries;
      for (std::size_t entry = 0; entry < slopes.size(); ++entry)
        entries.push_back(
            add(thread, multiply(thread, slopes[entry], Value::from_unsigned(i)), offsets[entry]));
      return entries;
    };
    for (std::size_t i = 0; i < n; ++i) state.push_back(count > 200 ? 1 : random.fraction());
    const auto step = [&](Context& thread, std::uint64_t i) {
      return AffineMap::of_rows(thread, n, rows(thread, i));
    };
    const std::vector<Value> found = Steps{step}.run(context, state, count);
    for (int i = 0; i < count; ++i) {
      const std::vector<Value> entries = rows(context, i), before = state;
      for (std::size_t row = 0; row < n; ++row) {
        state[row] = entries[row * (n + 1) + n];
        for (std::size_t column = 0; column < n; ++column)
          state[row] =
              add(context, state[row], multiply(context, entries[row * (n + 1) + column], before[column]));
      }
    }
    for (std::size_t i = 0; i < n; ++i) CHECK(compare(context, found[i], state[i]) == 0);
  }
}

}  // namespace
}  // namespace primrec::runtime::series::testing
