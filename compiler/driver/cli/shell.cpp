#include "compiler/driver/cli/shell.h"

#include <fmt/core.h>
#include <unistd.h>

#include "compiler/driver/cli/json.h"
#include "compiler/driver/files.h"

namespace primrec::driver {
namespace {

int exit_code_of(Error::Kind kind) {
  switch (kind) {
    case Error::Kind::program: return exit_program_error;
    case Error::Kind::file: return exit_usage;
    case Error::Kind::interrupted: return exit_interrupted;
    default: return exit_limit;
  }
}

std::string json_error(std::uint64_t line, std::string_view message, Error::Kind kind) {
  const char* name = kind == Error::Kind::limit       ? "limit"
                     : kind == Error::Kind::undecided ? "undecided"
                                                      : "program";
  return fmt::format("{{\"line\":{},\"error\":{},\"kind\":\"{}\"}}\n", line, json_string(message), name);
}

std::string json_opening(std::uint64_t line) { return "{\"line\":" + std::to_string(line) + ",\"value\":"; }

}  // namespace

void Shell::apply(const Settings& settings) {
  settings_ = settings;
  timeout_seconds_ = settings.options.timeout_seconds;
  workspace().configure(settings.options);
}

void Shell::with_value(std::string_view expression, FunctionRef<void(const Number&)> use) {
  workspace().statement({}, [&](runtime::Context&) { use(session_.evaluate(expression)); });
}

void Shell::write_number(const Number& number, const Sink& sink) {
  if (settings_.partial_quotients)
    return session_.continued_fraction(number, *settings_.partial_quotients, sink);
  write_places(number, settings_.notation, sink);
}

void Shell::write_places(const Number& number, const Notation& notation, const Sink& sink) {
  std::string doubt;
  const std::string text = session_.text(number, notation, &doubt);
  if (!doubt.empty()) note({}, doubt);
  sink(text);
}

void Shell::print(std::string_view text, std::string_view fields) {
  if (text.ends_with('\n')) text.remove_suffix(1);
  if (settings_.json)
    return console_.write(fmt::format("{}{}{}}}\n", json_opening(line), json_string(text), fields));
  console_.write(text);
  console_.write("\n");
}

void Shell::print_number(const Number& number) {
  print_stream([&](const Sink& sink) { write_number(number, sink); });
}

void Shell::print_stream(FunctionRef<void(const Sink&)> produce) {
  if (!settings_.json) {
    produce([this](std::string_view piece) { console_.write(piece); });
    return console_.write("\n");
  }
  bool opened = false;
  const Sink sink = [&](std::string_view piece) {
    if (!std::exchange(opened, true)) console_.write(json_opening(line) + '"');
    console_.write(json_escaped(piece));
  };
  try {
    produce(sink);
  } catch (...) {
    if (opened) console_.write("\"}\n");
    throw;
  }
  sink({});
  console_.write("\"}\n");
}

void Shell::note(const syntax::Span& place, const std::string& text) {
  const syntax::Diagnostic diagnostic = {.span = place, .message = text, .severity = syntax::Severity::note};
  console_.message(render_all({diagnostic}, console_.colours_messages()));
}

bool Shell::attempt(FunctionRef<void()> work) {
  try {
    blaming({}, work);
    return true;
  } catch (const OutputError&) {
    throw;
  } catch (const Failure& failure) {
    report(failure);
  } catch (const UsageError& error) {
    report(Failure(Error::Kind::file, {}, error.what()));
  } catch (const std::exception& error) {
    report(Failure(Error::Kind::program, {}, std::string("internal error: ") + error.what()));
  }
  return false;
}

void Shell::report(const Failure& failure) {
  console_.end_line();
  if (failure.kind() == Error::Kind::interrupted) {
    // In this order, since the monitor says it if it ends the process before the code is recorded.
    console_.message("interrupted");
    return record(exit_interrupted);
  }
  record(exit_code_of(failure.kind()));
  if (settings_.json && (failure.kind() != Error::Kind::file || mode != Mode::command)) {
    console_.write(json_errors(failure));
  } else {
    console_.message(render_all(failure.diagnostics(), console_.colours_messages()));
  }
}

void Shell::record(int exit_code) {
  if (exit_code_ == 0 || exit_code == exit_interrupted) exit_code_ = exit_code;
}

std::string Shell::json_errors(const Failure& failure) const {
  std::string text;
  if (mode == Mode::command) {
    for (const syntax::Diagnostic& diagnostic : failure.diagnostics())
      text += json_error(diagnostic.span.source ? syntax::line_of(diagnostic.span) : line.load(),
                         syntax::summary(diagnostic), failure.kind());
    return text;
  }
  // A program that talks to us gets one reply to a statement.
  for (const syntax::Diagnostic& diagnostic : failure.diagnostics())
    text += (text.empty() ? "" : "\n") + syntax::summary(diagnostic);
  return json_error(line, text, failure.kind());
}

void Shell::abandon(const std::string& reason) {
  console_.end_line();
  console_.refresh({});
  if (settings_.json) {
    write_fully(STDOUT_FILENO, json_error(line, reason, Error::Kind::limit));
  } else {
    console_.message(render_all({{{}, reason}}, console_.colours_messages()));
  }
  _exit(exit_limit);
}

}  // namespace primrec::driver
