// The rules beneath the loop solver, each on random values.

#include <doctest/doctest.h>

#include "compiler/ir/print.h"
#include "compiler/optimize/algebra/axioms.h"
#include "compiler/optimize/algebra/elimination.h"
#include "compiler/optimize/loops/crossing.h"
#include "compiler/optimize/loops/trajectory.h"
#include "compiler/optimize/loops/trend.h"
#include "compiler/optimize/simplify/cases.h"
#include "test/optimize/harness.h"

namespace primrec::test {
namespace {

using namespace optimize;

constexpr std::int64_t ample_fuel = 200'000;

// Expressions in a natural, an integer and a step.
struct Unknowns {
  Expr x = ir::parameter(0, Type::nat);
  Expr y = ir::parameter(1, Type::integer);
  Expr k = ir::fresh_variable(Type::nat);

  std::string value(const Expr& expr, const Arguments& point) const {
    const Expr closed = replace(expr, k, ir::parameter(2, Type::nat));
    return run(ir::function({Type::nat, Type::integer, Type::nat}, {closed}), point, 100'000)
        .value_or("a limit");
  }
  bool holds(const Expr& condition, const Arguments& point) const { return value(condition, point) != "0"; }
};

Arguments random_point(Random& random) {
  const std::int64_t reach = random.pick<std::int64_t>({2, 6, 40});
  return {random.between(0, reach), random.between(-reach, reach), random.between(0, 9)};
}

Expr random_expr(Random& random, const Unknowns& unknowns, int depth) {
  if (depth == 0 || random.one_in(6))
    return random.pick<Expr>({unknowns.x, unknowns.y, unknowns.k, Operand(random.between(-2, 4))});
  const auto part = [&] { return random_expr(random, unknowns, depth - 1); };
  if (random.one_in(10)) return ir::make(Op::choose, {part(), part(), part()});
  if (random.one_in(12))
    return natural_power(random_expr(random, unknowns, 0), plus(unknowns.k, random.between(-1, 1)));
  if (random.one_in(5))
    return ir::make(random.pick<Op>({Op::absolute, Op::sign, Op::isqrt, Op::bitlength, Op::isprime}),
                    {part()});
  return ir::make(
      random.pick<Op>({Op::add, Op::add, Op::subtract, Op::multiply, Op::quotient, Op::remainder, Op::monus,
                       Op::minimum, Op::maximum, Op::less, Op::equal, Op::gcd, Op::ilog, Op::iroot}),
      {part(), part()});
}

TEST_CASE("every axiom is true") {
  Random random(10);
  const Unknowns unknowns;
  int checked = 0;
  for (int i = 0; i < 600; ++i) {
    const Expr atom =
        random.one_in(8) ? ir::make(Op::factorial, {unknowns.y}) : random_expr(random, unknowns, 2);
    Exprs axioms = axioms_of(atom);
    if (atom.is(Op::power) || atom.is(Op::remainder)) {
      const std::size_t moved = atom.is(Op::power) ? 1 : 0;
      Exprs operands{atom[0], atom[1]};
      operands[moved] = plus(operands[moved], random.between(-2, 2));
      if (const Expr axiom = axiom_of_pair(atom, rebuild(atom, operands))) axioms.push_back(axiom);
    }
    for (const Expr& axiom : axioms)
      for (int trial = 0; trial < 8; ++trial, ++checked)
        CHECK_MESSAGE(unknowns.holds(axiom, random_point(random)), ir::print(axiom));
  }
  CHECK(checked > 4000);
}

TEST_CASE("elimination refutes only what has no solution") {
  Random random(11);
  int refuted = 0;
  for (int i = 0; i < 1000; ++i) {
    // Scaling a row changes nothing, but takes it off machine words.
    const Number scale = raised(10, random.pick<std::int64_t>({0, 0, 9, 30}));
    std::vector<Row> rows;
    std::vector<Row> scaled;
    for (std::int64_t count = random.between(2, 5); count > 0; --count) {
      const Row& row = rows.emplace_back(
          std::vector<Number>{random.between(-6, 6), random.between(-3, 3), random.between(-3, 3)},
          random.one_in(4));
      scaled.emplace_back(std::vector{row.entries[0] * scale, row.entries[1] * scale, row.entries[2] * scale},
                          row.is_equality);
    }
    if (!has_no_solution(scaled, 3)) continue;
    ++refuted;
    int solutions = 0;
    for (std::int64_t x = -9; x <= 9; ++x)
      for (std::int64_t y = -9; y <= 9; ++y)
        solutions += std::all_of(rows.begin(), rows.end(), [&](const Row& row) {
          const std::int64_t value =
              row.entries[0].small() + row.entries[1].small() * x + row.entries[2].small() * y;
          return row.is_equality ? value == 0 : value >= 0;
        });
    CHECK(solutions == 0);
  }
  CHECK(refuted > 300);
}

TEST_CASE("simplifying under an assumption keeps the value wherever it holds") {
  Random random(12);
  const Unknowns unknowns;
  int changed = 0;
  for (int i = 0; i < 600; ++i) {
    const Expr fact = ir::make(random.one_in(3) ? Op::equal : Op::less,
                               {random_expr(random, unknowns, 1), random_expr(random, unknowns, 1)});
    const Expr expr = random_expr(random, unknowns, 4);
    Simplifier simplifier(ample_fuel);
    const Expr result = assuming(simplifier, fact, true, [&] { return tidy(simplifier, expr); });
    changed += result != expr;
    for (int trial = 0; trial < 12; ++trial)
      if (const Arguments point = random_point(random); unknowns.holds(fact, point))
        CHECK_MESSAGE(unknowns.value(result, point) == unknowns.value(expr, point), ir::print(fact), " ",
                      ir::print(expr));
  }
  CHECK(changed > 300);
}

TEST_CASE("a trend holds from each step to the next") {
  Random random(13);
  const Unknowns unknowns;
  int found = 0;
  for (int i = 0; i < 600; ++i) {
    const Expr expr = random_expr(random, unknowns, 3);
    Simplifier simplifier(ample_fuel);
    const Trend trend = trend_of(simplifier, expr, unknowns.k);
    if (trend != Trend::rising && trend != Trend::falling) continue;
    ++found;
    const Expr next = replace(expr, unknowns.k, plus(unknowns.k, 1));
    const Expr claim = trend == Trend::rising ? at_most(expr, next) : at_most(next, expr);
    for (int trial = 0; trial < 8; ++trial)
      CHECK_MESSAGE(unknowns.holds(claim, random_point(random)), ir::print(expr));
  }
  CHECK(found > 100);
}

// Answers each doubt as the point does, until the rule has none.
template <class Rule>
auto at_point(Simplifier& simplifier, const Unknowns& unknowns, const Arguments& point, const Rule& rule) {
  std::deque<Assumption> answers;
  Inquiry inquiry{simplifier};
  auto result = rule(inquiry);
  for (; inquiry.doubt && answers.size() < 8; result = rule(inquiry))
    answers.emplace_back(simplifier, inquiry.doubt, unknowns.holds(inquiry.doubt, point)), inquiry.doubt = {};
  while (!answers.empty()) answers.pop_back();
  return result;
}

TEST_CASE("a crossing is the first step at which the margin is negative") {
  Random random(14);
  const Unknowns unknowns;
  const Expr& k = unknowns.k;
  int found = 0;
  for (int i = 0; i < 600; ++i) {
    const auto factor = [&] {
      return random.pick<Expr>({unknowns.x, unknowns.y, Operand(random.between(-3, 9))});
    };
    const Expr shape = random.pick<Expr>(
        {k, k * (k + factor()), natural_power(k + factor(), 3), natural_power(factor(), k),
         quotient(k + factor(), factor()), quotient(unknowns.x, natural_power(2, k)),
         ir::make(Op::isqrt, {k + factor()}), ir::make(Op::ilog, {factor(), k}), ir::make(Op::bitlength, {k}),
         ir::make(Op::factorial, {k}), k + natural_power(2, k)});
    const Expr margin = plus(unknowns.x, random.between(0, 20)) - factor() * shape;
    const Arguments point = random_point(random);
    const Expr starts_well = less(-1, replace(margin, k, 0));
    if (!unknowns.holds(starts_well, point)) continue;
    Simplifier simplifier(ample_fuel);
    const Assumption start(simplifier, starts_well);
    const Expr bound = Operand(200);
    const auto crossing = at_point(simplifier, unknowns, point, [&](Inquiry& inquiry) {
      return find_crossing(inquiry, margin, k, bound, {});
    });
    if (!crossing) continue;
    ++found;
    CHECK_MESSAGE(unknowns.value(crossing->steps ? minimum(crossing->steps, bound) : bound, point) ==
                      unknowns.value(ir::least(bound, k, less(margin, 0)), point),
                  ir::print(margin), " at ", point[0], " ", point[1]);
  }
  CHECK(found > 350);
}

TEST_CASE("a solved recurrence takes the same steps") {
  Random random(15);
  const Unknowns unknowns;
  const Expr& k = unknowns.k;
  const Expr state = ir::fresh_variable(Type::integer);
  int solved = 0;
  for (int i = 0; i < 400; ++i) {
    const auto factor = [&] {
      return random.pick<Expr>({unknowns.x, unknowns.y, Operand(random.between(-3, 4))});
    };
    const Expr addend = random.pick<Expr>(
        {factor(), factor() * k, quotient(k * plus(k, 1), 2), k * natural_power(factor(), k)});
    const Expr next = random.pick<Expr>(
        {factor() * state + addend, state + addend, remainder(state + addend, plus(unknowns.x, 1)),
         quotient(state + factor(), factor()), state * (k + factor()), state * (unknowns.x - k),
         plus(state, 1) * natural_power(factor(), k) - Operand(1), state * state});
    const Expr start = factor();
    const Arguments point = random_point(random);
    Simplifier simplifier(ample_fuel);
    const auto path = at_point(simplifier, unknowns, point, [&](Inquiry& inquiry) {
      return solve_recurrence(inquiry, {k, {state}, {start}, {next}});
    });
    if (!path) continue;
    ++solved;
    const Expr steps =
        ir::component(ir::close({Operand(point[2]), k, {state}, {start}, {next}, {}, 0, {}}), 0);
    CHECK_MESSAGE(unknowns.value(path->front(), point) == unknowns.value(steps, point), ir::print(next),
                  " from ", ir::print(start));
  }
  CHECK(solved > 200);
}

}  // namespace
}  // namespace primrec::test
