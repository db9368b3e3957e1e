#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/driver/cli/shell.h"
#include "compiler/syntax/statement_reader.h"

namespace primrec::driver {

// Answers statements and :commands one after another, from a terminal or a pipe, and outlives their errors.
class Repl {
 public:
  explicit Repl(Shell& shell) : shell_(shell) {}

  // Each runs until the input ends.
  void run_terminal();
  void run_pipe();

  // Adds the definitions of the files, and runs their other statements.
  void load(const std::vector<std::string>& paths);
  void reload();
  // Statements as the reader gives them.
  void enter(const syntax::SourcePtr& source);
  // Prints the last real again, with this many more places.
  void print_more(std::optional<std::uint64_t> places);
  void quit() { finished_ = true; }

  Shell& shell() { return shell_; }

  bool timing = false;

 private:
  void answer_what_is_complete();
  void answer(const syntax::SourcePtr& source);
  void remember(const check::Statement& expression, const Number& value);
  void end_input();

  Shell& shell_;
  syntax::StatementReader reader_{"<stdin>"};
  std::vector<std::string> loaded_paths_;
  std::optional<Number> last_real_;
  Notation last_notation_;
  bool finished_ = false;
};

}  // namespace primrec::driver
