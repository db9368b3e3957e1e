#include "compiler/driver/repl/repl.h"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "compiler/driver/cli/statements.h"
#include "compiler/driver/repl/colon_commands.h"
#include "compiler/driver/repl/completion.h"
#include "compiler/driver/repl/words.h"

namespace primrec::driver {
namespace {

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t")));
  return text.substr(0, text.find_last_not_of(" \t\n") + 1);
}

}  // namespace

void Repl::run_terminal() {
  LineEditor editor([&](std::string_view line) { return complete(shell_.workspace().environment(), line); });
  shell_.console().message("primrec " PRIMREC_VERSION ". Type :help for help, and Ctrl-D to leave.");
  while (!finished_) {
    shell_.console().flush();
    const LineEditor::Input input = editor.read(reader_.in_statement() ? ". " : "> ");
    shell_.workspace().withdraw_cancel();
    if (input.ended) return end_input();
    if (input.interrupted) reader_.discard();
    reader_.feed(input.line);
    answer_what_is_complete();
  }
}

void Repl::run_pipe() {
  std::vector<char> block(1 << 16);
  while (!finished_) {
    // The program that feeds us may be waiting for the answers so far.
    shell_.console().flush();
    const ssize_t size = read(STDIN_FILENO, block.data(), block.size());
    if (size == 0) return end_input();
    if (size > 0) {
      reader_.feed({block.data(), static_cast<std::size_t>(size)});
      answer_what_is_complete();
    } else if (errno == EAGAIN) {
      pollfd readable = {STDIN_FILENO, POLLIN, 0};
      poll(&readable, 1, -1);
    } else if (errno == EINTR) {
      shell_.workspace().heed_cancel();
    } else {
      throw Failure(Error::Kind::file, {}, std::string("cannot read the input: ") + std::strerror(errno));
    }
  }
}

void Repl::end_input() {
  reader_.finish();
  answer_what_is_complete();
  if (finished_) return;
  shell_.attempt([&] { statements_of({{}, shell_.workspace().environment().finish()}); });
}

void Repl::answer_what_is_complete() {
  // A statement too large to read ends the session, since nothing tells where the next one starts.
  while (!finished_) {
    const syntax::SourcePtr source = reader_.next();
    if (!source) return;
    shell_.attempt([&] { answer(source); });
    if (shell_.mode == Shell::Mode::piped && shell_.exit_code() == exit_interrupted) quit();
  }
}

void Repl::answer(const syntax::SourcePtr& source) {
  shell_.line = source->line_at(0);
  const std::string_view text = trimmed(source->text());
  if (text.starts_with(':')) {
    run_colon_command(*this, trimmed(without_comment(text.substr(1))));
  } else if (shell_.mode == Shell::Mode::interactive &&
             (text == "help" || text == "quit" || text == "exit") &&
             !shell_.workspace().environment().find(text)) {
    run_colon_command(*this, text == "help" ? "help" : "quit");
  } else if (timing) {
    timed(shell_, [&] { enter(source); });
  } else {
    enter(source);
  }
}

void Repl::enter(const syntax::SourcePtr& source) {
  for (const check::Statement& statement : shell_.workspace().enter(source)) {
    if (statement.kind == check::Statement::Kind::expression) {
      remember(statement, print_expression(shell_, statement));
    } else {
      execute(shell_, statement);
    }
  }
}

void Repl::remember(const check::Statement& expression, const Number& value) {
  shell_.workspace().set_last_result(expression, value);
  if (value.is_exact()) return;
  last_real_ = value;
  last_notation_ = shell_.settings().notation;
}

void Repl::print_more(std::optional<std::uint64_t> places) {
  if (!last_real_) throw UsageError("no real number has been printed yet");
  Notation longer = last_notation_;
  const std::uint64_t shown = longer.places.value_or(default_places);
  longer.places = shown + std::min(places.value_or(std::max(shown, default_places)), UINT64_MAX - shown);
  shell_.print_stream([&](const Sink& sink) { shell_.write_places(*last_real_, longer, sink); });
  last_notation_ = longer;
}

void Repl::load(const std::vector<std::string>& paths) {
  // Also a file with errors, so that :reload tries it again.
  for (const std::string& path : paths)
    if (access(path.c_str(), R_OK) == 0 && std::ranges::find(loaded_paths_, path) == loaded_paths_.end())
      loaded_paths_.push_back(path);
  run_files(shell_, paths);
}

void Repl::reload() {
  if (loaded_paths_.empty()) throw UsageError("no file has been loaded yet");
  load(loaded_paths_);
}

}  // namespace primrec::driver
