#pragma once

#include <optional>
#include <random>
#include <string>
#include <vector>

#include "compiler/check/environment.h"
#include "compiler/ir/expr.h"

namespace primrec::test {

using Arguments = std::vector<std::int64_t>;

// Seeded, but `--rand-seed=N` gives other cases.
class Random {
 public:
  explicit Random(std::uint64_t seed);

  std::int64_t between(std::int64_t low, std::int64_t high);
  bool one_in(std::int64_t count) { return between(1, count) == 1; }
  template <class T>
  T pick(const std::vector<T>& choices) {
    return choices[engine() % choices.size()];
  }

  std::mt19937_64 engine;
};

// Loads a text that must be free of errors, and lowers the function `f` that it defines.
ir::Function lower_source(const std::string& text, const std::string& name = "f");
ir::Function lower_name(check::Environment& environment, const std::string& name);

// The value as text, "failure" for an error of the program, or nothing at a limit.
std::optional<std::string> run(const ir::Function& function, const Arguments& arguments,
                               std::uint64_t max_steps);

// The closed form as source.
std::string explained(const ir::Function& closed_form);

}  // namespace primrec::test
