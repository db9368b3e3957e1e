#include "test/check/session.h"

#include "compiler/ir/interpreter.h"
#include "compiler/ir/verify.h"
#include "compiler/lower/lower.h"
#include "compiler/lower/trace.h"
#include "compiler/syntax/statement_reader.h"
#include "runtime/exact/arithmetic.h"

namespace primrec::test {
namespace {

runtime::Value evaluate(const ir::Function& function) {
  ir::verify(function);
  runtime::Job job({.max_steps = 2'000'000});
  job.begin();
  runtime::Context context(job);
  return ir::interpret(context, function, {});
}

void append(std::string& list, const std::string& item) {
  if (!item.empty()) list += (list.empty() ? "" : "; ") + item;
}

}  // namespace

std::string Session::outcome(const check::Checked& checked) {
  std::string results;
  for (const syntax::Diagnostic& diagnostic : checked.diagnostics) append(results, diagnostic.message);
  if (!checked.ok()) return results;
  for (const check::Statement& statement : checked.statements) {
    if (statement.kind != check::Statement::Kind::expression) continue;
    try {
      const runtime::Value value = evaluate(lower::lower(*statement.value));
      environment.set_last_result(statement.value, value);
      runtime::Job job;
      runtime::Context context(job);
      append(results, value.is_exact() ? to_text(context, value) : "a real");
    } catch (const runtime::Error& error) {
      append(results, error.failure() == runtime::Failure::steps ? "endless" : "fails");
    }
  }
  return results;
}

std::string Session::load(std::string_view text, const std::string& name) {
  return outcome(environment.load(syntax::make_source(name, text)));
}

std::string Session::enter(std::string_view lines) {
  syntax::StatementReader reader("test");
  reader.feed(lines);
  reader.finish();
  std::string results;
  while (const syntax::SourcePtr statement = reader.next())
    append(results, outcome(environment.enter(statement)));
  return results;
}

std::string Session::trace(std::string_view expression, std::size_t max_steps) {
  const check::Checked checked = environment.expression(syntax::make_source("test", expression));
  const auto run = [](const ir::Function& function) { return evaluate(function); };
  return lower::trace(*checked.statements.at(0).value, run, max_steps);
}

}  // namespace primrec::test
