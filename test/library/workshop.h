#pragma once

#include <doctest/doctest.h>

#include "test/shell/shell.h"

namespace primrec::test {

// A folder in which to compile and use libraries. Its scripts stop at the first failure, and have $HERE for
// this folder of the sources, and $C99 and $CXX11 for strict compilers that match the product's sanitizers.
class Workshop {
 public:
  Outcome run(const std::string& script) const {
    return run_shell("set -eu; HERE=" + shell_quoted(PRIMREC_HERE) +
                         "; C99='" PRIMREC_C99 "'; CXX11='" PRIMREC_CXX11 "'\n" + script,
                     folder_.path());
  }
  // Of a script that must succeed.
  std::string output(const std::string& script) const {
    const Outcome outcome = run(script);
    INFO(outcome.err);
    REQUIRE(outcome.exit_code == 0);
    return outcome.out;
  }
  void write(const std::string& name, const std::string& text) const { write_file(path(name), text); }
  std::string path(const std::string& name) const { return folder_ / name; }

 private:
  TemporaryFolder folder_;
};

}  // namespace primrec::test
