#include <regex.h>

#include <cstdlib>
#include <optional>

#include "test/files/runner.h"
#include "test/shell/shell.h"

namespace primrec::test {
namespace {

struct Pattern {
  std::string regex;
  bool wanted;
};

struct Case {
  std::size_t line = 1;
  std::string command = "primrec run \"$FILE\"";
  std::optional<std::string> out;
  std::vector<Pattern> patterns;
  std::string err;  // for `matches`
  int exit_code = 0;
  std::vector<std::string> extra_flags = {""};
};

std::optional<std::string> directive(const std::string& line, const std::string& name) {
  const std::size_t start = line.find("# " + name);
  if (start == std::string::npos) return {};
  return line.substr(std::min(line.size(), start + name.size() + 3));
}

// Returns whether the line holds an expectation.
bool read_expectation(const std::string& line, Case& test) {
  std::optional<std::string> text;
  if ((text = directive(line, "OUT:")) || (text = directive(line, "=>"))) {
    test.out = test.out.value_or("") + *text + "\n";
  } else if ((text = directive(line, "MATCH:"))) {
    test.patterns.push_back({*text, true});
  } else if ((text = directive(line, "NO-MATCH:"))) {
    test.patterns.push_back({*text, false});
  } else if ((text = directive(line, "ERR:"))) {
    test.err += (test.err.empty() ? "..." : "") + *text + "...";
  } else if ((text = directive(line, "EXIT:"))) {
    test.exit_code = std::atoi(text->c_str());
  } else if ((text = directive(line, "ALSO:"))) {
    test.extra_flags.push_back(*text);
  }
  return text.has_value();
}

std::vector<Case> read_cases(const std::string& path) {
  std::vector<Case> cases(1);
  bool default_is_used = false;
  const std::vector<std::string> lines = lines_of(read_file(path));
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (const auto command = directive(lines[i], "RUN:")) {
      cases.emplace_back();
      cases.back().line = i + 1;
      cases.back().command = *command;
    } else if (read_expectation(lines[i], cases.back()) && cases.size() == 1) {
      default_is_used = true;
    }
  }
  if (cases.size() > 1 && !default_is_used) cases.erase(cases.begin());
  return cases;
}

// Empty if the expression is malformed.
std::optional<bool> contains(const std::string& text, const std::string& expression) {
  regex_t regex;
  if (regcomp(&regex, expression.c_str(), REG_EXTENDED | REG_NEWLINE | REG_NOSUB) != 0) return {};
  const bool found = regexec(&regex, text.c_str(), 0, nullptr, 0) == 0;
  regfree(&regex);
  return found;
}

std::vector<std::string> engine_flags(const std::string& command) {
  constexpr const char* may_evaluate = "primrec *($|[^ ce]|ev|co)";
  if (*contains(command, "--engine") || !*contains(command, may_evaluate)) return {""};
  return {"--engine interpreter", "--engine jit"};
}

std::string fault_of(const Case& test, const Outcome& outcome) {
  if (outcome.exit_code != test.exit_code)
    return "exit code " + std::to_string(outcome.exit_code) + ", not " + std::to_string(test.exit_code);
  if ((test.out || test.patterns.empty()) && !matches(test.out.value_or(""), outcome.out))
    return "stdout should be:\n" + test.out.value_or("");
  for (const auto& [regex, wanted] : test.patterns)
    if (contains(outcome.out, regex) != wanted)
      return (wanted ? "stdout should match " : "stdout should not match ") + regex;
  return matches(test.err, outcome.err) ? "" : "stderr should be: " + test.err;
}

}  // namespace

Faults run_file_test(const std::string& path) {
  constexpr std::size_t shown = 2000;
  const std::size_t slash = path.rfind('/');
  Faults faults;
  for (const Case& test : read_cases(path))
    for (const std::string& extra : test.extra_flags)
      for (const std::string& engine : engine_flags(test.command)) {
        const std::string flags = engine + " " + extra;
        const Outcome outcome =
            run_shell("FILE=" + shell_quoted(path.substr(slash + 1)) +
                          "\nprimrec() { command primrec \"$@\" " + flags + "; }\n" + test.command,
                      path.substr(0, slash));
        const std::string fault = fault_of(test, outcome);
        if (fault.empty()) continue;
        faults.push_back(path + ":" + std::to_string(test.line) + ": " + test.command + " " + flags + "\n" +
                         fault + "\n--- stdout\n" + outcome.out.substr(0, shown) + "--- stderr\n" +
                         outcome.err.substr(0, shown));
        break;
      }
  return faults;
}

}  // namespace primrec::test
