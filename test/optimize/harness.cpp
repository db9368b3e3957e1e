#include "test/optimize/harness.h"

#include <doctest/doctest.h>

#include "compiler/explain/explain.h"
#include "compiler/ir/interpreter.h"
#include "compiler/lower/lower.h"
#include "runtime/exact/arithmetic.h"

namespace primrec::test {

Random::Random(std::uint64_t seed)
    : engine(seed + 1000 * std::uint64_t{doctest::getContextOptions()->rand_seed}) {}

std::int64_t Random::between(std::int64_t low, std::int64_t high) {
  return low + static_cast<std::int64_t>(engine() % static_cast<std::uint64_t>(high - low + 1));
}

ir::Function lower_source(const std::string& text, const std::string& name) {
  check::Environment environment;
  const check::Checked checked = environment.load(syntax::make_source("test.pr", text));
  REQUIRE_MESSAGE(checked.ok(), text, checked.diagnostics.front().message);
  return lower_name(environment, name);
}

ir::Function lower_name(check::Environment& environment, const std::string& name) {
  const check::DefinitionPtr definition = environment.find(name);
  REQUIRE_MESSAGE(definition != nullptr, name);
  return lower::lower(*definition);
}

std::optional<std::string> run(const ir::Function& function, const Arguments& arguments,
                               std::uint64_t max_steps) {
  static runtime::Job job({.max_memory = 1 << 17, .threads = 1});
  job.limits.max_steps = max_steps;
  job.begin();
  runtime::Context context(job);
  const std::vector<runtime::Value> values(arguments.begin(), arguments.end());
  try {
    return runtime::to_text(context, ir::interpret(context, function, values));
  } catch (const runtime::Error& error) {
    if (error.failure() == runtime::Failure::program) return "failure";
    return {};
  }
}

std::string explained(const ir::Function& closed_form) { return explain::as_source(closed_form, {}); }

}  // namespace primrec::test
