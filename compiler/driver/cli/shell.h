#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <string_view>

#include "compiler/driver/cli/console.h"
#include "compiler/driver/cli/settings.h"
#include "compiler/driver/workspace.h"

namespace primrec::driver {

inline constexpr int exit_program_error = 1;
inline constexpr int exit_usage = 2;
inline constexpr int exit_limit = 3;
inline constexpr int exit_interrupted = 130;

// What every command works with: a session, the settings, and the way that results and errors are shown.
class Shell {
 public:
  enum class Mode : std::uint8_t { command, piped, interactive };

  Session& session() { return session_; }
  Workspace& workspace() { return Workspace::of(session_); }
  Console& console() { return console_; }
  const Settings& settings() const { return settings_; }
  void apply(const Settings& settings);

  // Evaluates an expression from the command line and uses its value, all under one statement's limits.
  void with_value(std::string_view expression, FunctionRef<void(const Number&)> use);
  // Writes a number as the notation flags say.
  void write_number(const Number& number, const Sink& sink);
  void write_places(const Number& number, const Notation& notation, const Sink& sink);

  // Each prints one result: a line, or with --json an object, to which `fields` adds `,"name":value` pairs.
  void print(std::string_view text, std::string_view fields = {});
  void print_number(const Number& number);
  // For text that comes in pieces. What came before a failure is still printed.
  void print_stream(FunctionRef<void(const Sink&)> produce);
  // On stderr.
  void note(const syntax::Span& place, const std::string& text);

  // Reports what `work` throws, unless that is an OutputError, and returns whether it succeeded.
  bool attempt(FunctionRef<void()> work);
  // Ends the process at a limit, from any thread.
  [[noreturn]] void abandon(const std::string& reason);
  // That of the first failure, unless an interrupt came later.
  int exit_code() const { return exit_code_; }
  void forget_failures() { exit_code_ = 0; }
  double timeout_seconds() const { return timeout_seconds_; }

  std::atomic<Mode> mode = Mode::command;
  // The line of the running statement, which its JSON names.
  std::atomic<std::uint64_t> line = 1;

 private:
  void report(const Failure& failure);
  void record(int exit_code);
  std::string json_errors(const Failure& failure) const;

  Session session_;
  Console console_;
  Settings settings_;
  std::atomic<double> timeout_seconds_ = 0;
  std::atomic<int> exit_code_ = 0;
};

}  // namespace primrec::driver
