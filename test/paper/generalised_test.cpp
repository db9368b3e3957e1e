#include <doctest/doctest.h>
#include <fmt/core.h>

#include <functional>
#include <random>

#include "test/paper/reference.h"

namespace primrec::test {
namespace {

constexpr std::size_t length = 40;

using Jumps = std::function<long(int)>;

long count_jumps(const Rationals& elements, int level) {
  const mpq_class size = two_to(-level);
  long count = 0;
  std::size_t start = 0;
  for (std::size_t b = 0; b < elements.size(); ++b) {
    for (std::size_t a = start; a < b; ++a) {
      if (abs(elements[a] - elements[b]) <= size) continue;
      ++count;
      start = b + 1;
      break;
    }
  }
  return count;
}

// The wrapper, word for word.
Rationals wrapped(const Rationals& outputs, const mpq_class& bound, const Jumps& jumps) {
  Rationals elements = {0};
  for (const mpq_class& output : outputs) {
    elements.push_back(output);
    bool allowed = abs(output) <= bound;
    for (int k = 1; allowed && std::cmp_less_equal(k, elements.size()); ++k)
      allowed = count_jumps(elements, k) < jumps(k);
    if (!allowed) elements.back() = elements[elements.size() - 2];
  }
  return elements;
}

struct Gcn {
  std::string text;
  Rationals elements;
  long bound;
  Jumps jumps;
};

// Its outputs wander with a spread that shrinks at its own rate, so some pass and some do not.
Gcn random_program(std::mt19937_64& random) {
  const auto below = [&](long end) { return static_cast<long>(random() % end); };
  const long a = below(50), b = below(50), modulus = 2 + below(11), rate = 1 + below(12),
             centre = below(5) - 2;
  const long bound = 1 + below(4), slope = below(4), base = below(6);
  Rationals outputs;
  for (long n = 0; std::cmp_less(n + 1, length); ++n)
    outputs.emplace_back(centre +
                         ((a * n * n + b * n) % modulus - 3) * two_to(static_cast<int>(-(n / rate))) / 3);
  const Jumps jumps = [=](int k) { return slope * k + base; };
  return {fmt::format("gcn(n: {} + (({} * n^2 + {} * n) % {} - 3) / 2^(n // {}) / 3, {}, k: {} * k + {})",
                      centre, a, b, modulus, rate, bound, slope, base),
          wrapped(outputs, bound, jumps), bound, jumps};
}

Gcn combined(const Gcn& x, const Gcn& y, char operation) {
  const auto shift = [&](const Gcn& other) {
    int m = 0;
    while (operation == '*' && (1L << m) < other.bound) ++m;
    return 1 + m;
  };
  const auto at_least_k = [](const Gcn& number, int k) { return std::max<long>(number.jumps(k), k); };
  Gcn result = {fmt::format("({} {} {})", x.text, operation, y.text),
                {},
                operation == '*' ? x.bound * y.bound : x.bound + y.bound,
                [=, for_x = shift(y), for_y = shift(x)](int k) {
                  return 2 * (at_least_k(x, k + for_x) + at_least_k(y, k + for_y));
                }};
  for (std::size_t turns = 0; turns < length; ++turns) {
    const mpq_class& left = x.elements[(turns + 1) / 2];
    const mpq_class& right = y.elements[turns / 2];
    result.elements.push_back(operation == '*'   ? mpq_class(left * right)
                              : operation == '+' ? mpq_class(left + right)
                                                 : mpq_class(left - right));
  }
  return result;
}

TEST_CASE("the wrapper censors what its definition says") {
  Session session({.optimize = false});
  std::mt19937_64 random(4);
  for (int round = 0; round < 40; ++round) {
    const Gcn x = random_program(random);
    CAPTURE(x.text);
    CHECK(sequence_of(session, x.text, length) == x.elements);
  }
}

TEST_CASE("sums and products of random GCNs are never censored") {
  Session session({.optimize = false});
  std::mt19937_64 random(5);
  for (int round = 0; round < 12; ++round) {
    Gcn x = random_program(random);
    for (int depth = 0; depth < 2; ++depth) {
      x = combined(random_program(random), x, "+-*"[random() % 3]);
      CAPTURE(x.text);
      const Rationals elements = sequence_of(session, x.text, length);
      CHECK(elements == x.elements);
      CHECK(wrapped({elements.begin() + 1, elements.end()}, x.bound, x.jumps) == elements);
    }
  }
}

TEST_CASE("an NGCN's digits follow their versions until they have changed enough") {
  Session session;
  const auto version = [](int i, int m) { return (i * i + m * m * i + m / 3) % 5 < 2; };
  Rationals expected(length, -2);
  for (int i = 1; std::cmp_less_equal(i, length); ++i) {
    bool digit = version(i, 1);
    for (int m = 1, changes = 0; std::cmp_less_equal(m, length); ++m) {
      if (changes < i % 13 && version(i, m) != digit) {
        digit = !digit;
        ++changes;
      }
      if (m >= i && digit) expected[m - 1] += two_to(-i);
    }
  }
  CHECK(sequence_of(session, "ngcn(-2, (i, m): (i^2 + m^2 * i + m // 3) % 5 < 2, i: i % 13)", length) ==
        expected);
}

// Beside a clock that ticks on each of its turns, the first output shows after one tick for each candidate.
long candidates_of(Session& session, const std::string& output) {
  const Rationals elements = sequence_of(
      session, fmt::format("gcn(n: 1/2 + 0 * ({}), 1, k: 9) + gcn(n: n + 1, 99, k: 99)", output), length);
  for (const mpq_class& element : elements)
    if (element.get_den() == 2) return element.get_num().get_si() / 2;
  return -1;
}

TEST_CASE("a turn is one candidate of a search, whatever the optimiser does") {
  const std::pair<const char*, long> cases[] = {
      {"n", 0},
      {"search(k: 1)", 1},
      {"search(k: k^2 >= 100)", 11},
      {"up(2) + up(3)", 7},
      {"up(2) + up(2)", 6},
      {"search(k: k == 2) * search(k: k == 2)", 6},
      {"sum(i < 2: up(i)) + sum(i < 2: up(i))", 6},
      {"let x = up(2) in up(x) + up(x)", 9},
      {"C(P(2,1), M(R(P1, Z3)), M(R(P1, Z3)))(5)", 4},
      {"digit(slow, 2) + digit(slow, 2)", 6},
      {"same(1)", 6},
      {"up(up(3) + 1)", 9},
      {"let unused = up(4) in 7", 5},
      {"let x = up(4) in x * x", 5},
      {"if n == 0 then up(1) else up(20)", 2},
      {"if up(2) == 2 then up(3) else search(k: 0)", 7},
      {"n > 0 and up(20)", 0},
      {"sum(i < 4: up(i))", 10},
      {"sum(i < 3: up(2))", 9},
      {"exists(i < 9: up(i) == 2)", 6},
      {"least(i < up(3): up(i) == 1)", 7},
      {"fold(i < 3, a = 1: up(a) + 1)", 9},
      {"let (a, b) = if n == 0 then (let x = up(3) in (x, x + 1)) else (0, 0) in a + b", 4},
      {"search(j: up(j) == 2)", 9},
      {"M(R(P1, Z3))(5)", 2},
      {"climb(3)", 9},
      {"constant", 6},
      {"digit(slow, 4)", 5},
      {"approx(slow, 3)", 9},
      {"search(k: 0)", -1},
      {"digit(rcn(0, i: search(k: 0)), 1)", -1},
      {"search(k: 1 / (50 - k) == 0)", -1},
  };
  for (const Options& options : {Options{}, Options{.optimize = false}}) {
    Session session(options);
    session.load(
        "up(x) = search(k: k >= x)\n"
        "climb(0) = 1\n"
        "climb(n+1) = up(climb(n)) + 1\n"
        "same(0) = up(2)\n"
        "same(n+1) = same(n) + up(2)\n"
        "constant = up(5)\n"
        "slow = rcn(0, i: up(i) % 2)\n");
    for (const auto& [output, expected] : cases)
      CHECK_MESSAGE(candidates_of(session, output) == expected, std::string(output));
  }
}

}  // namespace
}  // namespace primrec::test
