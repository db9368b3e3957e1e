#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "test/check/session.h"
#include "test/plain/plain.h"

namespace primrec::test {
namespace {

using plain::Term;

std::string list_of(const std::vector<std::string>& items) {
  std::string text;
  for (const std::string& item : items) text += (text.empty() ? "" : ", ") + item;
  return text;
}

// With the arities left out.
std::string inferred_form(const Term& term) {
  std::vector<std::string> parts;
  for (const Term& part : term.parts) parts.push_back(inferred_form(part));
  switch (term.kind) {
    case Term::Kind::zero: return "Z";
    case Term::Kind::successor: return "S";
    case Term::Kind::projection: return fmt::format("P{}", term.position);
    case Term::Kind::composition: return "C(" + list_of(parts) + ")";
    case Term::Kind::recursion: return "R(" + list_of(parts) + ")";
    default: return "M(" + list_of(parts) + ")";
  }
}

// The same function of the arguments in reverse, in the notation of Boolos, Burgess and Jeffrey.
std::string textbook_form(const Term& term) {
  std::vector<std::string> parts;
  for (const Term& part : term.parts) parts.push_back(textbook_form(part));
  const std::size_t arity = term.arity;
  switch (term.kind) {
    case Term::Kind::zero: return arity == 1 ? "z" : fmt::format("const({},0)", arity);
    case Term::Kind::successor: return "s";
    case Term::Kind::projection: return fmt::format("id_{}^{}", arity + 1 - term.position, arity);
    case Term::Kind::composition:
      std::reverse(parts.begin() + 1, parts.end());
      return parts.size() == 1 ? fmt::format("C{}({})", arity, parts[0]) : "Cn[" + list_of(parts) + "]";
    case Term::Kind::recursion: {
      std::vector<std::string> step = {parts[1]};
      for (std::size_t i = 1; i <= arity + 1; ++i) step.push_back(fmt::format("id({},{})", i, arity + 1));
      std::swap(step[arity], step[arity + 1]);
      return fmt::format("Pr[{}, Cn[{}]]", parts[0], list_of(step));
    }
    default: return "Mn[" + parts[0] + "]";
  }
}

TEST_CASE("random terms mean what the plain evaluator says, in each notation") {
  std::mt19937_64 random(1);
  int compared = 0;
  for (int round = 0; round < 600; ++round) {
    const Term term = plain::random_term(random, random() % 4, 3 + random() % 14, true);
    std::vector<plain::Natural> arguments(term.arity);
    std::vector<std::string> texts;
    for (plain::Natural& argument : arguments) texts.push_back(plain::to_text(argument = random() % 5));
    const auto expected = plain::evaluate(term, arguments, 20'000);
    if (!expected) continue;
    ++compared;
    INFO(plain::to_text(term));
    CHECK(run(fmt::format("f = {}\nf({})", plain::to_text(term), list_of(texts))) ==
          plain::to_text(*expected));
    CHECK(run(fmt::format("{}({})", inferred_form(term), list_of(texts))) == plain::to_text(*expected));
    std::ranges::reverse(texts);
    CHECK(run(fmt::format("{}({})", textbook_form(term), list_of(texts))) == plain::to_text(*expected));
  }
  CHECK(compared > 400);
}

TEST_CASE("random recurrences mean what a table says") {
  std::mt19937_64 random(2);
  for (int round = 0; round < 200; ++round) {
    const std::size_t distance = 1 + random() % 4;
    const std::size_t bases = distance + random() % 3;
    const std::size_t near = 1 + random() % distance;
    const bool on_last = random() % 2 == 0;
    const auto call = [&](const std::string& n, const char* x = "x") {
      return on_last ? fmt::format("f({}, {})", x, n) : fmt::format("f({}, {})", n, x);
    };
    const auto back = [&](std::size_t steps) { return call(fmt::format("n+{}", bases - steps)); };
    std::vector<std::string> clauses = {
        fmt::format("{} = {} - 2 * {} + n * x", back(0), back(near), back(distance))};
    std::vector<std::int64_t> table;
    for (std::size_t n = 0; n < bases; ++n) {
      const bool recurses = n > 0 && random() % 3 == 0;
      const auto start = static_cast<std::int64_t>(random() % 9);
      table.push_back(start + (recurses ? table.back() : 7));
      clauses.push_back(fmt::format("{} = {} + {}", call(std::to_string(n)), start,
                                    recurses ? call(std::to_string(n - 1)) : "x"));
    }
    for (std::size_t n = bases; n < 12; ++n)
      table.push_back(table[n - near] - 2 * table[n - distance] + static_cast<std::int64_t>(n - bases) * 7);
    std::ranges::shuffle(clauses, random);
    std::string program;
    std::string expected;
    for (const std::string& clause : clauses) program += clause + "\n";
    for (std::size_t n = 0; n < table.size(); ++n) {
      program += call(std::to_string(n), "7") + "\n";
      expected += (n == 0 ? "" : "; ") + std::to_string(table[n]);
    }
    INFO(program);
    CHECK(run(program) == expected);
    CHECK(Session().enter(program) == expected);
  }
}

TEST_CASE("a recursion computes nothing past the value asked for") {
  CHECK(run("f(0) = 1\nf(1) = 1/0\nf(n+2) = f(n) + f(n+1)\nf(0)\nf(1)") == "1; fails");
  CHECK(run("f(0) = 1\nf(1) = 1\nf(n+2) = f(n) / (3 - n)\nf(4)\nf(5)") == "1/3; fails");
}

TEST_CASE("a search runs even if its value is unused, but not on a branch that is not taken") {
  const std::string never = "never = M(C(S, P(2,1)))\n";
  for (const char* use :
       {"let x = never(0) in 1", "let (x, y) = (never(0), 1) in y", "C(Z, never)(0)", "P1(1, never(0))",
        "C(P1, P1, never)(1)", "R(never, Z)(1, 1)", "const(1, 5)(never(0))", "0 * never(0)"})
    CHECK_MESSAGE(run(never + use) == "endless", use);
  CHECK(run(never + "if 1 then 2 else never(0)\n0 and never(0)\n3 or never(0)\nsum(i < 0: never(0))") ==
        "2; 0; 1; 0");
}

TEST_CASE("long and deep programs are checked, lowered and freed") {
  constexpr int count = 20'000;
  std::string chain = "f0(n) = n\n";
  std::string sum = "0";
  for (int i = 1; i <= count; ++i) {
    chain += fmt::format("f{}(n) = f{}(n) + 1\n", i, i - 1);
    sum += " + 1";
  }
  CHECK(run(chain + fmt::format("f{}(0)\n", count) + sum) == fmt::format("{0}; {0}", count));
  std::string composition;
  std::string folds;
  for (int i = 0; i < 10'000; ++i) composition += "C(S,";
  for (int i = 0; i < 200; ++i) folds += "fold(i < 1, x = 1: x / 2 + ";
  CHECK(run(composition + "Z0" + std::string(10'000, ')')) == "10000");
  CHECK(run(folds + "0" + std::string(200, ')')) == "100");
}

}  // namespace
}  // namespace primrec::test
