#include <doctest/doctest.h>

#include <chrono>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <thread>

#include "primrec/primrec.h"

namespace {

using primrec::Engine;
using primrec::Session;
using Kind = primrec::Error::Kind;

constexpr const char* terms = "add = R(P1, C(S, P2))\nmul = R(Z, C(add, P2, P3))\n";
constexpr const char* endless = "search(k: popcount(k) > 99)";

template <class Work>
std::optional<Kind> failure_of(Work work) {
  try {
    work();
  } catch (const primrec::Error& error) {
    return error.kind();
  }
  return {};
}

primrec::Sink append_to(std::string& text) {
  return [&text](std::string_view piece) { text += piece; };
}

TEST_CASE("a session loads source and calls its functions in each engine") {
  for (const Engine engine : {Engine::automatic, Engine::jit, Engine::interpreter}) {
    Session session({.engine = engine});
    session.load(terms);
    const primrec::Function mul = session.function("mul");
    CHECK(mul.arity() == 2);
    CHECK(session.text(session.call(mul, {6, 7})) == "42");
    CHECK(session.text(session.call(mul, {std::numeric_limits<std::uint64_t>::max(), 2})) ==
          "36893488147419103230");
    CHECK(session.text(session.call(mul, {session.evaluate("10^20"), 3})) == "300000000000000000000");
    CHECK(session.text(session.call(session.function("C(S, mul)"), {2, 3})) == "7");
  }
}

TEST_CASE("arguments are checked against the parameters") {
  Session session;
  session.load("f(n) = n\ng(x: int) = x\nh(x: rat) = 2 * x\nk(x: real) = x * x");
  const auto call = [&](const char* name, const char* argument) {
    return session.text(session.call(session.function(name), {session.evaluate(argument)}), {.places = 2});
  };
  CHECK(call("f", "6/3") == "2.00");
  CHECK(call("g", "-5") == "-5.00");
  CHECK(call("h", "1/8") == "0.25");
  CHECK(call("k", "sqrt(3)") == "3.00");
  CHECK(failure_of([&] { call("f", "-1"); }) == Kind::program);
  CHECK(failure_of([&] { call("g", "1/2"); }) == Kind::program);
  CHECK(failure_of([&] { call("h", "sqrt(2)"); }) == Kind::program);
  CHECK(failure_of([&] { session.call(session.function("f"), {1, 2}); }) == Kind::program);
  CHECK(failure_of([&] { session.evaluate("f"); }) == Kind::program);
}

TEST_CASE("a real gives places, digits and partial quotients") {
  Session session;
  const primrec::Number root = session.evaluate("sqrt(2)");
  CHECK_FALSE(root.is_exact());
  CHECK(session.text(root, {.places = 5}) == "1.41421");
  CHECK(session.text(root, {.places = 2, .base = 16, .rounding = primrec::Rounding::up}) == "1.6b");

  std::string quotients;
  session.continued_fraction(root, 4, append_to(quotients));
  CHECK(quotients == "1 2 2 2");
  std::string binary;
  session.unsigned_digits(root, 1, 8, append_to(binary));
  CHECK(binary == "1\n01101010");

  const primrec::Number wave = session.evaluate("sprcn(-2, i: i % 3)");
  std::string digits;
  session.digits(wave, 2, 5, append_to(digits));
  CHECK(digits == "-0+-0");
  CHECK(session.text(session.integer_part(wave)) == "-2");
  CHECK(failure_of([&] { session.digits(wave, 0, 1, append_to(digits)); }) == Kind::program);
  CHECK(failure_of([&] { session.text(root, {.base = 37}); }) == Kind::program);
}

TEST_CASE("each failure has its kind, and leaves the session usable") {
  Session session({.max_steps = 10'000, .max_memory = 1 << 20, .lookahead = 200});
  session.load("kept = 5");
  CHECK_THROWS_WITH(session.load("lost = 1\nx = nowhere", "mine.pr"),
                    doctest::Contains("mine.pr:2:5: error:"));
  CHECK(failure_of([&] { session.evaluate("lost"); }) == Kind::program);
  CHECK(failure_of([&] { session.evaluate("1/0"); }) == Kind::program);
  CHECK(failure_of([&] { session.load_file("no such file.pr"); }) == Kind::file);
  CHECK(failure_of([&] { session.evaluate(endless); }) == Kind::limit);
  CHECK(failure_of([&] { session.evaluate("3^10^8"); }) == Kind::limit);
  CHECK(failure_of([&] { session.evaluate("sqrt(2)^2 == 2"); }) == Kind::undecided);
  CHECK_THROWS_AS(session.digits(session.evaluate("1/3"), 1, 9, [](std::string_view) { throw 7; }), int);
  CHECK(session.text(session.evaluate("kept")) == "5");
}

TEST_CASE("another thread cancels the running call, or else the next") {
  Session session;
  std::thread canceller([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    session.cancel();
  });
  CHECK(failure_of([&] { session.evaluate(endless); }) == Kind::interrupted);
  canceller.join();
  CHECK(session.text(session.evaluate("1 + 1")) == "2");

  session.cancel();
  CHECK(failure_of([&] { session.evaluate("1 + 1"); }) == Kind::interrupted);
  session.cancel();
  CHECK(failure_of([&] { session.load("x = 1"); }) == Kind::interrupted);
  CHECK(session.text(session.evaluate("1 + 1")) == "2");
}

TEST_CASE("numbers and functions outlive redefinitions and their session") {
  std::optional<Session> first(std::in_place, primrec::Options{.engine = Engine::jit});
  first->load("f(n) = n % 2");
  const primrec::Function f = first->function("f");
  const primrec::Number two_thirds = first->evaluate("prcn(0, f)");
  first->load("f(n) = 7");
  CHECK(first->text(first->call(f, {3})) == "1");
  first.reset();

  Session second;
  CHECK(second.text(two_thirds, {.places = 4}) == "0.6667");
  CHECK(second.text(second.call(f, {4})) == "0");
}

TEST_CASE("sessions work side by side on separate threads") {
  std::string results[2];
  const auto work = [](std::string& result) {
    Session session({.engine = Engine::jit});
    result = session.text(session.evaluate("pi + sum(i < 1000: popcount(i * i) % 2) * 0"), {.places = 10});
  };
  std::thread other(work, std::ref(results[0]));
  work(results[1]);
  other.join();
  CHECK(results[0] == "3.1415926536");
  CHECK(results[1] == results[0]);
}

}  // namespace
