#include "compiler/driver/cli/command.h"

#include <algorithm>

#include "compiler/driver/cli/statements.h"

namespace primrec::driver {
namespace {

constexpr CommandEntry table[] = {
    {"run", "FILE...", "Print each expression of the files, and check their assertions", make_run},
    {"eval", "EXPR", "Print a value", make_eval},
    {"digits", "EXPR -n COUNT", "Print the signed binary digits of a number", make_digits},
    {"sequence", "EXPR -n COUNT", "Print the rationals that converge to a number", make_sequence},
    {"table", "F RANGE...", "Print the values of a function as CSV", make_table},
    {"check", "FILE...", "Print the class of each definition, without evaluating it", make_check},
    {"explain", "EXPR", "Show what the compiler made of a function or a number", make_explain},
    {"enumerate", "-n COUNT", "List the terms of an arity, or the numbers of a class", make_enumerate},
    {"compile", "FILE -o libNAME.so", "Write a native library of the definitions, and its C header",
     make_compile},
    {"bench", "EXPR -n COUNT", "Measure compile time, digits a second and peak memory", make_bench},
};

}  // namespace

std::span<const CommandEntry> commands() { return table; }

const CommandEntry* find_command(std::string_view name) {
  const CommandEntry* found = std::ranges::find(table, name, &CommandEntry::name);
  return found == std::end(table) ? nullptr : found;
}

Invocation::Invocation(Shell& shell, const CommandEntry& entry, const std::string& title)
    : shell_(shell),
      title_(title),
      settings_(shell.settings()),
      command_(entry.make()),
      arguments_(title, std::string(entry.summary)) {
  command_->declare(arguments_, settings_);
  arguments_.option("-f", "FILE", "Load the definitions of a file first; may be repeated",
                    [this](const std::string& path) { preloads_.push_back(path); });
  declare_evaluation(arguments_, settings_);
}

void Invocation::run(std::vector<std::string> words) {
  try {
    if (!arguments_.parse(std::move(words))) return shell_.console().write(arguments_.help());
  } catch (const UsageError& error) {
    throw UsageError(std::string(error.what()) + " (see `" + title_ + " --help`)");
  }
  const Settings before = shell_.settings();
  shell_.apply(settings_);
  shell_.attempt([&] {
    for (const std::string& path : preloads_) shell_.session().load_file(path_of(path));
    command_->run(shell_);
  });
  shell_.apply(before);
}

}  // namespace primrec::driver
