#include <dlfcn.h>

#include "test/library/workshop.h"
#include "test/plain/plain.h"

namespace primrec::test {
namespace {

// It holds libsample.so and libother.so.
const Workshop& with_libraries() {
  static const Workshop workshop;
  static const std::string built = workshop.output(R"(
    primrec compile "$HERE/inputs/sample.pr" -o libsample.so --python
    primrec compile "$HERE/inputs/other.pr" -o libother.so --cpu native)");
  return workshop;
}

TEST_CASE("a C client makes every form of call, and its failures leak nothing") {
  with_libraries().output(R"($C99 "$HERE/clients/interface.c" -L. -lsample -lgmp -o interface; ./interface)");
}

TEST_CASE("threads agree, and one can cancel another") {
  with_libraries().output(R"($C99 "$HERE/clients/threads.c" -L. -lsample -pthread -o threads; ./threads)");
}

TEST_CASE("two libraries leave their host as it was, and unload") {
  with_libraries().output(R"($C99 "$HERE/clients/host.c" -lmpfr -lgmp -lm -ldl -o host; ./host)");
}

// Python cannot load a library that expects a sanitizer in its host.
TEST_CASE("a Python client gets the values of the JIT" * doctest::skip(PRIMREC_IS_SANITIZED)) {
  with_libraries().output(
      R"(PYTHONPATH=. python3 -W error "$HERE/clients/client.py" "$HERE/inputs/sample.pr")");
}

TEST_CASE("a library shows exactly the functions of its header") {
  const Workshop& workshop = with_libraries();
  CHECK(workshop.output("nm -D --defined-only --format=just-symbols libsample.so | sort") ==
        workshop.output(R"(grep -o 'sample_[a-z0-9_]*(' sample.h | tr -d '(' | sort)"));
  CHECK(workshop.run("readelf -d libsample.so | grep -i -e llvm -e primrec -e fmt").exit_code == 1);
}

TEST_CASE("two object files go into one C++ program") {
  const Workshop workshop;
  CHECK(workshop.output(R"(
    primrec compile "$HERE/inputs/sample.pr" -o sample.o --export mul reciprocal
    primrec compile "$HERE/inputs/other.pr" -o other.o
    $CXX11 "$HERE/clients/two_objects.cpp" sample.o other.o -lmpfr -lgmp -ltbb -o both
    ./both)") == "42 43 23.1406926328\n");
}

TEST_CASE("a deep chain of calls runs in a host with little stack") {
  const Workshop workshop;
  std::string source = "f0(n) = n\n";
  for (int link = 1; link <= 300; ++link)
    source += "f" + std::to_string(link) + "(n) = f" + std::to_string(link - 1) + "(n) + 1\n";
  workshop.write("chain.pr", source);
  workshop.write("use.c",
                 "#include \"chain.h\"\n"
                 "int main(void) { uint64_t r; return chain_f300(0, 5, &r) || r != 305; }\n");
  workshop.output(R"(
    primrec compile chain.pr -o libchain.so -O0 --export f300
    $C99 use.c -L. -lchain -o use; (ulimit -s 128; ./use))");
}

using Binary = int (*)(void*, std::uint64_t, std::uint64_t, std::uint64_t*);

// Gives the number of values that the plain evaluator could reach.
int compare_with_plain(const plain::Term& term, Binary compiled) {
  constexpr std::uint64_t arguments[] = {
      0, 1, 2, 5, (std::uint64_t{1} << 62) - 1, std::uint64_t{1} << 63, UINT64_MAX};
  constexpr int overflow = 6;
  int compared = 0;
  for (const std::uint64_t a : arguments)
    for (const std::uint64_t b : arguments) {
      const auto expected = plain::evaluate(term, {a, b}, 3000);
      if (!expected) continue;
      INFO(plain::to_text(term), " at ", a, ", ", b);
      std::uint64_t result = 0;
      REQUIRE(compiled(nullptr, a, b, &result) == (*expected > UINT64_MAX ? overflow : 0));
      REQUIRE(result == (*expected > UINT64_MAX ? 0 : static_cast<std::uint64_t>(*expected)));
      ++compared;
    }
  return compared;
}

TEST_CASE("random terms agree with the plain evaluator, on both sides of a word") {
  std::mt19937_64 random(6);
  std::vector<plain::Term> terms;
  std::string source;
  while (terms.size() < 40) {
    terms.push_back(plain::random_term(random, 2, 3 + terms.size() / 3));
    source += "t" + std::to_string(terms.size() - 1) + " = " + plain::to_text(terms.back()) + "\n";
  }
  const Workshop workshop;
  workshop.write("terms.pr", source);
  workshop.output("primrec compile terms.pr -o libterms.so");
  void* library = dlopen(workshop.path("libterms.so").c_str(), RTLD_NOW);
  REQUIRE(library);
  int compared = 0;
  for (std::size_t index = 0; index < terms.size(); ++index) {
    void* function = dlsym(library, ("terms_t" + std::to_string(index)).c_str());
    REQUIRE(function);
    compared += compare_with_plain(terms[index], reinterpret_cast<Binary>(function));
  }
  dlclose(library);
  CHECK(compared > 500);
}

}  // namespace
}  // namespace primrec::test
