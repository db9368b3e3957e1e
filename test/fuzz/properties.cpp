#include "test/fuzz/properties.h"

#include <cstdio>
#include <cstdlib>

#include "compiler/check/environment.h"
#include "compiler/ir/verify.h"
#include "compiler/lower/lower.h"
#include "compiler/syntax/notation.h"
#include "compiler/syntax/refusal.h"
#include "compiler/syntax/statement_reader.h"

namespace primrec::fuzz {
namespace {

void require(bool holds, const std::string& otherwise) {
  if (holds) return;
  std::fprintf(stderr, "%s\n", otherwise.c_str());
  std::abort();
}

void require_showable(const syntax::Diagnostic& diagnostic) {
  const std::string text = render(diagnostic);
  require(diagnostic.span.source && text.size() < 2000 && text.find('\x1b') == std::string::npos, text);
}

bool might_import(std::string_view bytes) {
  const syntax::SourcePtr source = syntax::make_source("", bytes);
  return source->text().find("import") != std::string::npos ||
         source->text().find("use") != std::string::npos;
}

void require_lowers(const check::Checked& checked) {
  for (const syntax::Diagnostic& diagnostic : checked.diagnostics) require_showable(diagnostic);
  if (!checked.ok()) return;
  for (const check::Statement& statement : checked.statements) {
    try {
      if (statement.value) ir::verify(lower::lower(*statement.value));
    } catch (const syntax::CompileError& error) {
      require((statement.value->facts & check::may_be_refused) != 0, error.what());
    }
  }
}

void require_saves(check::Environment& environment) {
  const std::string saved = environment.saved_text();
  check::Environment loaded;
  const check::Checked checked = loaded.load(syntax::make_source("saved.pr", saved));
  require(checked.ok(), checked.ok() ? "" : saved + render(checked.diagnostics.front()));
  for (const check::DefinitionPtr& definition : environment.definitions()) {
    const check::DefinitionPtr again = loaded.find(definition->name);
    require(again && class_of(*again) == class_of(*definition) && again->type == definition->type &&
                again->parameters.size() == definition->parameters.size(),
            saved + "changes " + definition->name);
  }
}

std::vector<std::string> statements_of(std::string_view bytes, std::size_t piece) {
  syntax::StatementReader reader("pipe");
  std::vector<std::string> statements;
  const auto drain = [&] {
    while (const syntax::SourcePtr next = reader.next())
      statements.push_back(std::to_string(next->line_at(0)) + ":" + next->text());
  };
  // The first bytes tell the encoding.
  for (std::size_t offset = 0, size = 4; offset < bytes.size(); offset += size, size = piece) {
    reader.feed(bytes.substr(offset, size));
    drain();
  }
  reader.finish();
  drain();
  return statements;
}

}  // namespace

void parses_or_is_refused(std::string_view bytes, const std::string& file_name) {
  const syntax::SourcePtr source = syntax::make_source(file_name, bytes);
  syntax::Parser parser(source, syntax::notation_of(source));
  while (true) {
    try {
      const syntax::Statement* statement = parser.next();
      if (!statement) return;
      const syntax::Tree& tree = statement->tree;
      for (syntax::NodeId id = 0; id < tree.size(); ++id)
        for (const syntax::NodeId child : tree.children(id))
          if (child >= id || tree[child].begin < tree[id].begin || tree[child].end > tree[id].end)
            require(false, "a node lies outside its parent");
    } catch (const syntax::Refusal& refusal) {
      require_showable(refusal.diagnostic);
    }
  }
}

void splits_alike(std::string_view bytes) {
  require(statements_of(bytes, 3) == statements_of(bytes, bytes.size()), "the pieces change the statements");
}

void checks_or_is_refused(std::string_view bytes, const std::string& file_name) {
  if (might_import(bytes)) return;
  check::Environment environment;
  require_lowers(environment.load(syntax::make_source(file_name, bytes)));
  require_saves(environment);
}

void enters_or_is_refused(std::string_view bytes) {
  if (might_import(bytes)) return;
  check::Environment environment;
  syntax::StatementReader reader("pipe");
  reader.feed(bytes);
  reader.finish();
  while (const syntax::SourcePtr statement = reader.next()) {
    const check::Checked checked = environment.enter(statement);
    require_lowers(checked);
    for (const check::Statement& entered : checked.statements)
      if (entered.kind == check::Statement::Kind::expression) environment.set_last_result(entered.value, 1);
  }
  for (const syntax::Diagnostic& diagnostic : environment.finish()) require_showable(diagnostic);
  require_saves(environment);
}

}  // namespace primrec::fuzz
