#include "compiler/driver/cli/statements.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace primrec::driver {
namespace {

using Kind = check::Statement::Kind;

std::string side_text(Shell& shell, const check::Definition& side, const syntax::Span& place) {
  constexpr std::size_t end_length = 100;
  const std::string text = shell.session().text(shell.workspace().evaluate(side, place));
  if (text.size() <= 3 * end_length) return text;
  return fmt::format("{}...{} ({} characters)", text.substr(0, end_length),
                     text.substr(text.size() - end_length), text.size());
}

void check_assertion(Shell& shell, const check::Statement& assertion) {
  if (shell.workspace().holds(assertion)) return;
  std::string message = "assertion failed";
  if (const check::DefinitionPtr left = check::side_of(*assertion.value, 0))
    message += fmt::format(": the left side is {}, and the right side is {}",
                           side_text(shell, *left, assertion.span),
                           side_text(shell, *check::side_of(*assertion.value, 1), assertion.span));
  shell.attempt([&] { throw Failure(Error::Kind::program, assertion.span, message); });
}

}  // namespace

std::string path_of(const std::string& operand) { return operand == "-" ? "/dev/stdin" : operand; }

std::vector<check::Statement> load_files(Shell& shell, std::vector<std::string> operands) {
  std::ranges::transform(operands, operands.begin(), path_of);
  return shell.workspace().load_files(operands);
}

void run_files(Shell& shell, const std::vector<std::string>& operands) {
  // Each is moved out, so that its code is freed as soon as it has run.
  for (check::Statement& statement : load_files(shell, operands))
    execute(shell, std::exchange(statement, {}));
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
