// Whole programs, optimised and not, on random values.

#include <doctest/doctest.h>

#include "compiler/optimize/pipeline.h"
#include "test/optimize/random_source.h"
#include "test/plain/plain.h"

namespace primrec::test {
namespace {

constexpr std::uint64_t step_limit = 3000;

// Mostly the edge cases, and some counts long enough for a jump.
Arguments random_arguments(Random& random, std::size_t count) {
  Arguments arguments;
  for (std::size_t i = 0; i < count; ++i)
    arguments.push_back(random.between(0, random.pick<std::int64_t>({2, 4, 9, 30, 400})));
  return arguments;
}

std::string text_of(const Arguments& arguments) {
  std::string text;
  for (const std::int64_t argument : arguments) text += " " + std::to_string(argument);
  return text;
}

// Gives the number of values compared.
int compare_with_unoptimised(Random& random, const std::string& source, const ir::Function& written) {
  optimize::Optimizer optimizer({.verify = true});
  const std::string text = explained(optimizer.closed_form(written));
  const ir::Function forms[] = {optimizer.optimize(written), lower_source(text)};
  int compared = 0;
  for (int trial = 0; trial < 24; ++trial) {
    const Arguments arguments = random_arguments(random, written.parameters().size());
    const std::optional<std::string> expected = run(written, arguments, step_limit);
    if (!expected) continue;
    for (const ir::Function& form : forms) {
      const std::optional<std::string> value = run(form, arguments, 8 * step_limit);
      compared += value.has_value();
      // What is read back has lost its methods, so it alone may run into a limit that the source did not.
      if (value == expected || (!value && &form != forms)) continue;
      FAIL_CHECK(source, "became\n", text, "at", text_of(arguments), ": ", value.value_or("a limit"),
                 ", not ", *expected);
      return compared;
    }
  }
  return compared;
}

void compare_random_sources(std::uint64_t seed, int count, std::string (*generate)(Random&)) {
  Random random(seed);
  int compared = 0;
  for (int i = 0; i < count; ++i) {
    const std::string source = generate(random);
    compared += compare_with_unoptimised(random, source, lower_source(source));
  }
  CHECK(compared > 30 * count);
}

TEST_CASE("random formulas keep their values") { compare_random_sources(1, 400, random_formula); }

TEST_CASE("random loops keep their values") { compare_random_sources(2, 250, random_loop); }

TEST_CASE("random loops of number theory keep their values") {
  compare_random_sources(5, 60, random_number_theory);
}

TEST_CASE("random terms agree with the plain evaluator") {
  Random random(3);
  optimize::Optimizer optimizer({.verify = true});
  int compared = 0;
  for (int i = 0; i < 500; ++i) {
    const plain::Term term =
        plain::random_term(random.engine, random.between(1, 3), random.between(6, 36), i % 3 == 0);
    const std::string source = "f = " + plain::to_text(term);
    const ir::Function optimised = optimizer.optimize(lower_source(source));
    optimizer.age();
    for (int trial = 0; trial < 12; ++trial) {
      const Arguments arguments = random_arguments(random, term.arity);
      const auto expected = plain::evaluate(term, {arguments.begin(), arguments.end()}, 10'000);
      if (!expected) continue;
      ++compared;
      CHECK_MESSAGE(run(optimised, arguments, 50'000).value_or("a limit") == plain::to_text(*expected),
                    source, " at", text_of(arguments));
    }
  }
  CHECK(compared > 4000);
}

TEST_CASE("every textbook spelling keeps its values") {
  Random random(4);
  check::Environment environment;
  REQUIRE(environment.load_file("test/files/optimize/inputs/spellings.pr").ok());
  optimize::Optimizer optimizer({.verify = true});
  for (const check::DefinitionPtr& definition : environment.definitions()) {
    const ir::Function written = lower_name(environment, definition->name);
    const ir::Function optimised = optimizer.optimize(written);
    int compared = 0;
    for (int trial = 0; trial < 60; ++trial) {
      Arguments arguments(written.parameters().size());
      for (std::int64_t& argument : arguments) argument = random.between(0, 1 + trial / 3);
      const std::optional<std::string> expected = run(written, arguments, 20'000);
      compared += expected.has_value();
      if (expected)
        CHECK_MESSAGE(run(optimised, arguments, step_limit).value_or("a limit") == *expected,
                      definition->name, text_of(arguments));
    }
    CHECK_MESSAGE(compared >= 5, definition->name);
  }
}

}  // namespace
}  // namespace primrec::test
