#pragma once

#include <string>
#include <string_view>

#include "compiler/check/environment.h"

namespace primrec::test {

// The front end and the interpreter, without the optimiser.
class Session {
 public:
  // Each gives the exact values of the expressions, or the messages of the errors, separated by "; ".
  std::string load(std::string_view text, const std::string& name = "test.pr");
  std::string enter(std::string_view lines);
  std::string trace(std::string_view expression, std::size_t max_steps = 60);

  check::Environment environment;

 private:
  std::string outcome(const check::Checked& checked);
};

inline std::string run(std::string_view text) { return Session().load(text); }

}  // namespace primrec::test
