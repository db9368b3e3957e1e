#include <doctest/doctest.h>

#include "compiler/check/library.h"
#include "compiler/ir/verify.h"
#include "compiler/lower/lower.h"
#include "test/check/session.h"

namespace primrec::test {
namespace {

// The saved text must give what the session gives.
void check_saved(Session& session, std::string_view questions, const std::string& answers) {
  const std::string saved = session.environment.saved_text();
  INFO(saved);
  CHECK(session.enter(questions) == answers);
  CHECK(run(saved + std::string(questions)) == answers);
}

TEST_CASE("every library definition checks and lowers") {
  check::Library library;
  for (const std::string_view name : library.names(true)) {
    const check::BuiltinInfo* builtin = check::find_builtin(name);
    if (builtin && binds(builtin->id)) continue;
    INFO(std::string(name));
    const check::DefinitionPtr definition =
        builtin ? library.as_function(*builtin) : library.find(name, true);
    REQUIRE(definition);
    CHECK_NOTHROW(ir::verify(lower::lower(*definition)));
  }
}

TEST_CASE("the library never sees the user's names, nor the user its helpers") {
  CHECK(run("isqrt(n) = 0\n_triangle(n) = 0\nfirst(n) = 0\nsecond(pair(12, 34))") == "34");
  CHECK(run("_triangle(3)") == "unknown name '_triangle'");
}

TEST_CASE("a redefinition leaves earlier definitions as they were, and frees what nothing uses") {
  Session session;
  CHECK(session.enter("f(n) = 1\ng(n) = f(n)\nx = 1\nx = x + 1") == "");
  const std::weak_ptr<const check::Definition> first = session.environment.find("f");
  CHECK(session.enter("f(n) = 2\nf(0)\ng(0)\nx") == "2; 1; 2");
  CHECK_FALSE(first.expired());
  session.enter("g(n) = 3");
  CHECK(first.expired());
}

TEST_CASE("equations are entered a clause at a time") {
  Session session;
  CHECK(session.enter("f(0) = 5\nf(1)") == "'f' cannot be used yet: it has no equation for f(n+1)");
  CHECK(session.enter("f(n+1) = oops\n2 + 2\nf(0) = 1\nf(n+1) = 2 * f(n)\nf(10)") ==
        "unknown name 'oops'; 4; 1024");
  CHECK(session.enter("f(0) = 3\nf(n+1) = f(n)\nf(10)") == "3");
  CHECK(session.enter("f(n) = 1 +* 2\nf(10)").ends_with("; 3"));
  CHECK(session.environment.finish().empty());
  session.enter("g(n+2) = 0\ng(0) = 0");
  CHECK(session.environment.finish().at(0).message == "there is no equation for g(1)");
}

TEST_CASE("a file with errors defines nothing") {
  Session session;
  session.enter("x = 1");
  CHECK(session.load("x = 2\ny = 3\nnope") == "unknown name 'nope'");
  CHECK(session.enter("x\ny") == "1; unknown name 'y'");
}

TEST_CASE("saving keeps what each definition saw") {
  Session session;
  session.enter("f(0) = 1\nf(n+1) = 2 * f(n)\ng(f_1) = f(f_1)\nf = S\nh(n) = fact(n)\nfact(n) = 0");
  session.enter("1 - 1\nk = _\n6 / 3\nm(n) = _ + n\nsqrt(4) + 0\nr = approx(_, 0) * 0");
  check_saved(session, "g(5)\nf(5)\nh(5)\nfact(5)\nk\nm(1)\nr", "32; 6; 120; 0; 0; 3; 0");
  Session loaded;
  loaded.load(session.environment.saved_text());
  CHECK(signature_of(*loaded.environment.find("k")) == "k: int");
  CHECK(signature_of(*loaded.environment.find("m")) == "m(n: nat): rat");
}

TEST_CASE("saving writes macros and lifts as plain terms") {
  Session session;
  session.load(
      "K[0] := Z\nK[n+1] := C(S, K[n])\nTwice[f^1] := C(f, f)\nTwo := K[2]\n"
      "A := R(Two, C(Twice[C(S, S)], P2))\nB := R(P1, S^3)",
      "test.mgrf");
  session.enter("c = R(Two, K[3])\nd = R(S, Two)");
  check_saved(session, "A(3)\nB(4, 9)\nc(0)\nc(1)\nd(1, 1)", "14; 4; 2; 3; 2");
}

TEST_CASE("completions") {
  Session session;
  session.enter("isodd(n) = n % 2");
  CHECK(session.environment.completions("is") == std::vector<std::string>{"isodd", "isprime", "isqrt"});
  CHECK(session.environment.completions("_").empty());
}

TEST_CASE("a trace unfolds equations") {
  Session session;
  session.enter("f(0) = 1\nf(n+1) = (n+1) * f(n)\ng(n) = if n > 1 and n < 9 then sum(i < n: i * n) else -n");
  CHECK(session.trace("f(2)") == "f(2)\n= 2 * f(1)\n= 2 * (1 * f(0))\n= 2 * (1 * 1)\n= 2 * 1\n= 2\n");
  CHECK(session.trace("f(10)", 2) == "f(10)\n= 10 * f(9)\n= 10 * (9 * f(8))\n  ...\n= 3628800\n");
  CHECK(session.trace("g(3)") ==
        "g(3)\n= if 3 > 1 and 3 < 9 then sum(i < 3: i * 3) else -3\n= if 1 and 3 < 9 then sum(i < 3: i * 3) "
        "else -3\n"
        "= if 1 and 1 then sum(i < 3: i * 3) else -3\n= if 1 then sum(i < 3: i * 3) else -3\n= sum(i < 3: i "
        "* 3)\n= 9\n");
  session.enter("h(0) = 1\nh(n+1) = let a = h(n) in a + n");
  CHECK(session.trace("h(3)") == "h(3)\n= let a = h(2) in a + 2\n= 4\n");
  CHECK_THROWS_AS(session.trace("pi"), syntax::CompileError);
}

TEST_CASE("a trace unfolds terms") {
  Session session;
  session.enter("add = R(P1, C(S, P2))\nplus = Pr[id(1,1), Cn[s, id(3,3)]]");
  CHECK(session.trace("add(1, 3)") ==
        "add(1, 3)\n= C(S, P2)(0, add(0, 3), 3)\n= C(S, P2)(0, P1(3), 3)\n= C(S, P2)(0, 3, 3)\n= S(P2(0, 3, "
        "3))\n"
        "= S(3)\n= 4\n");
  CHECK(session.trace("plus(3, 1)").starts_with("plus(3, 1)\n= Cn[s, id(3,3)](3, 0, plus(3, 0))\n"));
  CHECK(session.trace("add(1000, 1)").size() < 20'000);
}

}  // namespace
}  // namespace primrec::test
