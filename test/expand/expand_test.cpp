#include "compiler/expand/expand.h"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <random>
#include <sstream>

#include "compiler/driver/workspace.h"

namespace primrec {
namespace {

bool is_pure(const std::string& text) {
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);)
    if (!line.starts_with('#') && line.find_first_of("+-*/%<>^:") != std::string::npos) return false;
  return true;
}

const std::string codes = R"(
int_code(a: int) = if a < 0 then 2 * abs(a) ∸ 1 else 2 * abs(a)
bottom(q: rat) = 1 + least(d < 10^6: floor(q * (d + 1)) == q * (d + 1))
rat_code(q: rat) = pair(int_code(floor(q * bottom(q))), bottom(q) ∸ 1)
)";

// Several bodies in one function, which costs little more than one. An error in any changes the value.
std::string weighted_sum(std::initializer_list<const char*> bodies) {
  std::string sum;
  for (const char* body : bodies) sum = sum.empty() ? body : "3 * (" + sum + ") + (" + body + ")";
  return sum + "\n";
}

const std::string numbers = R"(
third = prcn(0, i: i % 2 == 0)
wave = sprcn(-2, i: i * i % 7 % 3)
root2 = limit(n: isqrt(2 * 4^n) / 2^n, e: e)
square(x: real) = x * x
growth(x: rat) = series(k: x^k / fact(k))
)";

// One session serves a whole test, so that the optimiser solves the built-ins' terms once.
class Expansions {
 protected:
  std::string expansion(const std::string& source, const std::string& name) {
    session_.load(source);
    driver::Workspace& workspace = driver::Workspace::of(session_);
    std::string text;
    workspace.statement({}, [&](runtime::Context& context) {
      text = expand::pure_terms(context, optimizer_, *workspace.environment().find(name));
    });
    optimizer_.age();
    return text;
  }

  std::string value(const std::string& source, const std::string& expression) {
    session_.load(source);
    return session_.text(session_.evaluate(expression));
  }

  // `f` takes two naturals, and `code` turns its value into what the term gives.
  void check_function(const std::string& source, const std::string& code = "", const std::string& xs = "0..6",
                      const std::string& ys = "0..6") {
    CAPTURE(source);
    const std::string pure = expansion(source, "f");
    CHECK(is_pure(pure));
    const std::string digest =
        "fold(x = " + xs + ", outer = 0: fold(y = " + ys + ", digest = outer: (digest * 1009 + ";
    const std::string end = ") % (2^89 ∸ 1)))";
    CHECK(value(pure, digest + "f(x, y)" + end) == value(codes + source, digest + code + "(f(x, y))" + end));
  }

  void check_real(std::initializer_list<const char*> parts) {
    const std::string source = numbers + "number = " + weighted_sum(parts);
    CAPTURE(source);
    const std::string pure = expansion(source, "number");
    const std::size_t last_line = pure.rfind("number = sprcn(");
    REQUIRE(last_line != std::string::npos);
    CHECK(is_pure(pure.substr(0, last_line)));
    CHECK(value(source, "abs(number - " + value(pure, "approx(number, 20)") + ") < 2^-20") == "1");
  }

 private:
  Session session_{{.engine = Engine::interpreter}};
  optimize::Optimizer optimizer_;
};

std::string random_natural(std::mt19937_64& random, int depth, std::vector<std::string> names) {
  if (depth == 0) return random() % 3 == 0 ? std::to_string(random() % 5) : names[random() % names.size()];
  const auto part = [&] { return random_natural(random, depth - 1, names); };
  const std::string a = part(), b = part(), bound = "v" + std::to_string(depth);
  constexpr const char* operators[] = {" + ", " * ", " ∸ ", " // ", " % ", " < ", " == ", " and ", " or "};
  constexpr const char* loops[] = {"sum", "prod", "exists", "forall", "least"};
  switch (random() % 6) {
    case 0: return "(if " + a + " then " + b + " else " + part() + ")";
    case 1: return "abs(" + a + " - " + b + ")";
    case 2:
      names.push_back(bound);
      return loops[random() % 5] + ("(" + bound + " < " + a + " % 4: " + part() + ")");
    default: return "(" + a + operators[random() % std::size(operators)] + b + ")";
  }
}

}  // namespace

TEST_CASE_FIXTURE(Expansions, "each kernel on naturals agrees with its term") {
  const std::string head = "f(x, y) = ";
  check_function(head + weighted_sum({"x + y", "x * y", "x ∸ y", "x // y", "x % y", "x // 2", "y % 2", "x^y",
                                      "min(x, y)", "max(x, y)", "x < y", "x == y", "x >= y", "sign(y)"}));
  check_function(head + weighted_sum({"gcd(x * 6, y * 4)", "isqrt(x * 7 + y)", "iroot(x * x * 9, y)",
                                      "ilog(y, x * x * 9)", "bitlength(x * y)", "bit(x * 5, y)",
                                      "popcount(x * 9 + y)"}));
  check_function(head + weighted_sum({"fact(x)", "binomial(x, y)", "isprime(x * 7 + y)", "pair(x, y)",
                                      "first(x * 7 + y)", "second(x * 7 + y)", "x * 25e30"}));
}

TEST_CASE_FIXTURE(Expansions, "each kernel on integers and rationals agrees with its term") {
  check_function("f(x, y) = let (a, b) = (x - 3, y - 3) in " +
                     weighted_sum({"a + b", "a * b", "a // b", "a % b", "a^y", "min(a, b)", "max(a, b)",
                                   "a < b", "sign(a)", "abs(b)", "monus(a, b)", "gcd(a, b)"}),
                 "int_code");
  const std::string rationals = "f(x, y) = let (a, b) = ((x - 3) / 2, (2 * y - 5) / 3) in ";
  check_function(rationals + weighted_sum({"a - b + 0.25", "a * b", "a / b", "a % b", "b^(x - 3)"}),
                 "rat_code");
  check_function(rationals + weighted_sum({"min(a, b)", "max(a, b)", "monus(a, b)", "abs(a)", "ceil(a)",
                                           "sign(b)", "floor((a - 0.2) / b^3 + a * b)", "a // b", "a < b"}),
                 "rat_code");
}

TEST_CASE_FIXTURE(Expansions, "loops, tuples, recursion equations and searches agree with their terms") {
  check_function("g(0) = 0\ng(1) = 1\ng(n+2) = g(n+1) + g(n)\nf(x, y) = g(x + y)\n");
  check_function(
      "f(x, y) = let (a, b, c) = fold(i < x, (a, b, c) = (y, 1, -1): (b, a + i, c * 2)) in a + b + c\n",
      "int_code");
  check_function("f(x, y) = sum(k = 1..x: y / k)\n", "rat_code");
  check_function(
      "f(x, y) = least(k = y..9: k * k > x) + 16 * exists(k < x: k * y == 4) + 32 * forall(k < x: k != y)\n");
  // The searches that would not end are never reached.
  check_function(
      "f(x, y) = if y then search(k: k * y >= x) else sum(i < x: if i > 9 then search(k: y) else 1)\n");
}

TEST_CASE_FIXTURE(Expansions, "the optimiser recovers the arithmetic of an expansion") {
  check_function("f(x, y) = (x * x + isqrt(x)) // y % 1000003 + ilog(y, x) + (x ∸ y)^3\n", "",
                 "10^40..10^40 + 1", "10^17..10^17 + 1");
  check_function("f(x, y) = (y - x) // 7 * gcd(x, y)\n", "int_code", "10^40..10^40 + 1", "10^17..10^17 + 1");
}

TEST_CASE_FIXTURE(Expansions, "random equations agree with their expansions") {
  std::mt19937_64 random(8);
  for (int trial = 0; trial < 12; ++trial)
    check_function("f(x, y) = " + random_natural(random, 3, {"x", "y"}) + "\n", "", "0..4", "0..4");
}

TEST_CASE_FIXTURE(Expansions, "an expansion is linear in its source") {
  const auto size = [&](int length) {
    std::string source = "f0(x) = x + 1\n";
    for (int link = 1; link <= length; ++link) {
      const std::string last = "f" + std::to_string(link - 1);
      source += "f" + std::to_string(link) + "(x) = let y = " + last + "(x) in " + last + "(y * y) + y\n";
    }
    return expansion(source, "f" + std::to_string(length)).size();
  };
  CHECK(size(400) < 5 * size(100));
  CHECK(expansion("x = 1e5000\n", "x").size() < 1000);
}

TEST_CASE_FIXTURE(Expansions, "the expansion of a real names the same number") {
  check_real({"-wave"});
  check_real({"wave * third - 1/7", "third / wave", "abs(wave)", "min(wave, third)", "max(wave, 2)", "root2",
              "fold(i < 3, x = third: square(x) + i)", "prcn(1, i: digit(wave, i + 1) == 1)",
              "approx(wave, 5)"});
  check_real({"series(k = 1..: (-1)^k / 3^k, e: e + 1)", "pi", "sum(k < 3: growth(1 - 20 * k))",
              "algebraic(x: x^3 - 2, 1, 2)", "algebraic(x: (x^2 - 2)^2, 1, 2)"});
  check_real({"sqrt(third)", "root(wave, 3)", "sqrt(third - third)", "wave^-3", "third^(2/3)"});
  check_real({"exp(wave)", "log(third)", "third^wave", "sum(k < 3: k^third)", "root(wave, 2001)",
              "sinh(wave)", "cosh(third)", "tanh(third)", "asinh(wave)", "acosh(-wave)", "atanh(third)"});
  check_real({"sin(wave)", "tan(third)", "atan(wave)", "acos(third)"});
}

TEST_CASE_FIXTURE(Expansions, "a named real is computed once, however many others use it") {
  std::string source = "x0 = sqrt(2)\nx1 = real(3)\n";
  for (int k = 2; k <= 48; ++k) source += fmt::format("x{} = x{} - x{}\n", k, k - 1, k - 2);
  CHECK(value(expansion(source, "x48"), "approx(x48, 9)") == "181/128");
}

TEST_CASE_FIXTURE(Expansions, "a term reads the same digits as the runtime") {
  // The positions cross the end of the theorem's digits and of a block. 1/2 is on a tie, but for the nudge.
  for (const char* number : {"-root2", "series(k: (-1/2)^k, e: e + 2)",
                             "if y then wave - third else -(wave + wave)", "square(root2) * (y - 1) / 4"})
    check_function(numbers + "read(z: real, i) = digit(z, i)\nf(x, y) = read(" + number +
                       ", 1 + x % 70 + x // 70 * 55)\n",
                   "int_code", "0..77", "0..1");
  check_function(numbers + "f(x, y) = floor(2^x * approx(sqrt(y) / wave^y, x))\n", "int_code", "0..9",
                 "0..3");
}

TEST_CASE_FIXTURE(Expansions, "what has no term is refused with the reason") {
  const std::pair<const char*, const char*> cases[] = {
      {"f(x: real) = x * x", "expand a call"},
      {"f = sqrt(3 - pi)", "negative"},
      {"f = (wave - wave)^third", "no precision up to"},
      {"f(n) = approx(growth(n), 9)", "give the series a modulus"},
      {"f(n) = digit(fold(i < n, x = wave: x * x), 9)", "known only when it runs"},
      {"f(n) = fold(i < n, x = wave: x * digit(1 * x, 9))", "inside the loop"},
      {"f(n) = sum(i < n: gcn(wave))", "must be fixed"},
  };
  for (const auto& [source, reason] : cases)
    CHECK_THROWS_WITH(expansion(numbers + source + "\n", "f"), doctest::Contains(reason));
}

}  // namespace primrec
