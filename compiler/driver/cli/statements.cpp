#include "compiler/driver/cli/statements.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

namespace primrec::driver {
namespace {

using Kind = check::Statement::Kind;

// A fault in one definition comes back from each that uses it.
void add_new(std::vector<syntax::Diagnostic>& known, const Failure& failure) {
  for (const syntax::Diagnostic& diagnostic : failure.diagnostics())
    if (std::ranges::none_of(known, [&](const syntax::Diagnostic& other) {
          return other.span.source == diagnostic.span.source && other.span.begin == diagnostic.span.begin;
        }))
      known.push_back(diagnostic);
}

void vet_all(Workspace& workspace, const std::vector<check::Statement>& statements,
             std::vector<syntax::Diagnostic>& errors) {
  constexpr std::size_t most_errors = 100;
  for (const check::Statement& statement : statements) {
    try {
      if (statement.value && errors.size() < most_errors) workspace.vet(*statement.value, statement.span);
    } catch (const Failure& failure) {
      if (failure.kind() != Error::Kind::program) throw;
      add_new(errors, failure);
    }
  }
}

std::string side_text(Shell& shell, const check::Definition& side, const syntax::Span& place) {
  constexpr std::size_t end_length = 100;
  const std::string text = shell.session().text(shell.workspace().evaluate(side, place));
  if (text.size() <= 3 * end_length) return text;
  return fmt::format("{}...{} ({} characters)", text.substr(0, end_length),
                     text.substr(text.size() - end_length), text.size());
}

void check_assertion(Shell& shell, const check::Statement& assertion) {
  Workspace& workspace = shell.workspace();
  if (!Workspace::state_of(workspace.evaluate(*assertion.value, assertion.span)).value.is_zero()) return;
  std::string message = "assertion failed";
  if (const check::DefinitionPtr left = check::side_of(*assertion.value, 0))
    message += fmt::format(": the left side is {}, and the right side is {}",
                           side_text(shell, *left, assertion.span),
                           side_text(shell, *check::side_of(*assertion.value, 1), assertion.span));
  shell.attempt([&] { throw Failure(Error::Kind::program, assertion.span, message); });
}

}  // namespace

std::vector<check::Statement> load_files(Shell& shell, const std::vector<std::string>& paths) {
  std::vector<check::Statement> statements;
  std::vector<syntax::Diagnostic> errors;
  for (const std::string& path : paths) {
    check::Checked checked = shell.workspace().environment().load_file(path == "-" ? "/dev/stdin" : path);
    std::ranges::move(checked.diagnostics, std::back_inserter(errors));
    if (!checked.ok()) continue;
    vet_all(shell.workspace(), checked.statements, errors);
    std::ranges::move(checked.statements, std::back_inserter(statements));
  }
  if (!errors.empty()) throw Failure(std::move(errors));
  return statements;
}

Number print_expression(Shell& shell, const check::Statement& expression) {
  std::optional<Number> value;
  shell.workspace().statement(expression.span, [&](runtime::Context&) {
    value = shell.workspace().evaluate(*expression.value, expression.span);
    shell.print_number(*value);
  });
  return *value;
}

void execute(Shell& shell, const check::Statement& statement) {
  shell.line = syntax::line_of(statement.span);
  switch (statement.kind) {
    case Kind::definition: break;
    case Kind::expression: print_expression(shell, statement); break;
    case Kind::assertion: check_assertion(shell, statement); break;
    case Kind::skipped_test:
      shell.console().message(syntax::place_of(statement.span) +
                              ": note: skipped a test that expects no answer");
      break;
  }
}

}  // namespace primrec::driver
