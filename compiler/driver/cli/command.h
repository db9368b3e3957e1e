#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/driver/cli/arguments.h"
#include "compiler/driver/cli/shell.h"

namespace primrec::driver {

// One run of a subcommand. Each has a file in commands/ and a row in the table in command.cpp.
class Command {
 public:
  virtual ~Command() = default;

  // Declares its operands and flags, and those of settings.h that it takes apart from `declare_evaluation`.
  virtual void declare(Arguments& arguments, Settings& settings) = 0;
  // The settings are in force, and the files of -f are loaded. It fails by throwing.
  virtual void run(Shell& shell) = 0;
};

struct CommandEntry {
  std::string_view name;
  std::string_view operands;
  std::string_view summary;
  std::unique_ptr<Command> (*make)();
};

std::unique_ptr<Command> make_bench();
std::unique_ptr<Command> make_check();
std::unique_ptr<Command> make_compile();
std::unique_ptr<Command> make_digits();
std::unique_ptr<Command> make_enumerate();
std::unique_ptr<Command> make_eval();
std::unique_ptr<Command> make_explain();
std::unique_ptr<Command> make_repl();
std::unique_ptr<Command> make_run();
std::unique_ptr<Command> make_sequence();
std::unique_ptr<Command> make_table();

std::span<const CommandEntry> commands();
// Null if there is none.
const CommandEntry* find_command(std::string_view name);

// A command with all its flags declared.
class Invocation {
 public:
  // `title` is what the user types to start it.
  Invocation(Shell& shell, const CommandEntry& entry, const std::string& title);

  const Arguments& arguments() const { return arguments_; }
  // Runs it, or prints its help. Its flags hold until it ends.
  void run(std::vector<std::string> words);

 private:
  Shell& shell_;
  std::string title_;
  Settings settings_;
  std::vector<std::string> preloads_;
  std::unique_ptr<Command> command_;
  Arguments arguments_;
};

}  // namespace primrec::driver
