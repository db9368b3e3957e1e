#include "compiler/check/library.h"

#include "compiler/check/checker.h"
#include "compiler/prelude/prelude.h"
#include "compiler/syntax/refusal.h"

namespace primrec::check {

void Library::index_prelude() {
  if (!prelude_.empty()) return;
  for (const prelude::File& file : prelude::files()) {
    const auto source =
        std::make_shared<const syntax::Source>(std::string(file.name), std::string(file.text));
    for (std::size_t line = 0; line < file.text.size();
         line = std::min(file.text.find('\n', line), file.text.size()) + 1) {
      const syntax::Token token = syntax::Lexer(file.text, static_cast<std::uint32_t>(line)).next();
      if (token.kind == syntax::TokenKind::name && token.begin == line)
        prelude_.try_emplace(file.text.substr(line, token.end - line), Entry{source, token.begin});
    }
  }
}

DefinitionPtr Library::find(std::string_view name, bool hidden_too) {
  index_prelude();
  const auto found = prelude_.find(name);
  if (found == prelude_.end() || (name.starts_with('_') && !hidden_too)) return nullptr;
  Entry& entry = found->second;
  if (!entry.definition && !entry.in_progress) entry.definition = check(name, entry);
  return entry.definition;
}

DefinitionPtr Library::check(std::string_view name, Entry& entry) {
  Scope scope;
  Checked checked;
  const Overseer none;
  Checker checker(*this, none, scope, checked, Checker::Mode::library);
  syntax::Parser parser(entry.source, syntax::Notation::primrec, entry.offset);
  entry.in_progress = true;
  while (!scope.find(name) && checked.ok() && checker.check_next(parser)) continue;
  entry.in_progress = false;
  checker.refuse_unfinished();
  if (!checked.ok()) throw syntax::Refusal(checked.diagnostics.front());
  return scope.find(name) ? *scope.find(name) : nullptr;
}

DefinitionPtr Library::as_function(const BuiltinInfo& builtin) {
  DefinitionPtr& function = functions_[builtin.id];
  if (function) return function;
  Draft draft;
  draft.name = builtin.name();
  draft.is_function = draft.in_library = true;
  Clause& clause = draft.body.clauses.emplace_back();
  clause.tree.source = syntax::make_source("<library>", builtin.usage);
  clause.statement = {clause.tree.source, 0, static_cast<std::uint32_t>(builtin.usage.size())};
  std::vector<NodeId> operands;
  syntax::Lexer lexer(builtin.usage, static_cast<std::uint32_t>(draft.name.size()));
  while (operands.size() < builtin.operand_count) {
    const syntax::Token token = lexer.next();
    if (token.kind != syntax::TokenKind::name) continue;
    const Type widest = std::min(builtin.operands[operands.size()].widest, Type::real);
    operands.push_back(clause.tree.add(
        {.kind = Kind::variable, .index = operands.size(), .begin = token.begin, .end = token.end}, {}));
    draft.parameters.push_back(
        {std::string(clause.tree.text(operands.back())), follows_arguments(builtin.id) ? Type::nat : widest});
  }
  clause.patterns.resize(operands.size());
  clause.variables.resize(operands.size());
  clause.root =
      clause.tree.add({.kind = Kind::builtin, .builtin = builtin.id, .end = clause.statement.end}, operands);
  return function = complete(std::move(draft));
}

std::vector<std::string_view> Library::names(bool hidden_too) {
  index_prelude();
  std::vector<std::string_view> names;
  for (const BuiltinInfo& builtin : named_builtins()) names.push_back(builtin.name());
  for (const auto& [name, entry] : prelude_)
    if (hidden_too || !name.starts_with('_')) names.push_back(name);
  return names;
}

}  // namespace primrec::check
