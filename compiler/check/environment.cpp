#include "compiler/check/environment.h"

#include <algorithm>

#include "compiler/check/checker.h"
#include "compiler/check/importer.h"
#include "compiler/check/save.h"

namespace primrec::check {

struct Environment::State {
  Library library;
  Scope scope;
  std::vector<std::shared_ptr<Scope>> macro_homes;
};

Environment::Environment() : state_(std::make_unique<State>()) {}
Environment::Environment(Environment&& other) noexcept = default;
Environment& Environment::operator=(Environment&& other) noexcept = default;
Environment::~Environment() = default;

Checked Environment::load_file(const std::string& path, const Overseer& overseer) {
  try {
    return load(syntax::read_source(path), overseer);
  } catch (const syntax::FileError& error) {
    return {{}, {diagnostic_of(error)}};
  }
}

Checked Environment::load(const syntax::SourcePtr& source, const Overseer& overseer) {
  Checked checked;
  Importer(state_->library, overseer, checked, state_->macro_homes).load(source, state_->scope);
  return checked;
}

Checked Environment::enter(const syntax::SourcePtr& source, const Overseer& overseer) {
  Checked checked;
  Importer importer(state_->library, overseer, checked, state_->macro_homes);
  Checker(state_->library, overseer, state_->scope, checked, Checker::Mode::session, &importer)
      .check_all(source, syntax::Notation::primrec);
  return checked;
}

std::vector<syntax::Diagnostic> Environment::finish() {
  Checked checked;
  Checker(state_->library, {}, state_->scope, checked, Checker::Mode::session).refuse_unfinished();
  return std::move(checked.diagnostics);
}

Checked Environment::expression(const syntax::SourcePtr& source, const Overseer& overseer) {
  Checked checked;
  Checker(state_->library, overseer, state_->scope, checked, Checker::Mode::session).check_expression(source);
  return checked;
}

void Environment::set_last_result(const DefinitionPtr& expression, const runtime::Value& value) {
  if (!is_exact(expression->type)) return state_->scope.define("_", expression);
  const auto result = std::make_shared<Definition>();
  result->type = expression->type;
  result->body = std::make_unique<const Body>(Body{.clauses = {}, .known_value = value});
  state_->scope.define("_", result);
}

DefinitionPtr Environment::find(std::string_view name) {
  if (const DefinitionPtr* definition = state_->scope.find(name)) return *definition;
  const BuiltinInfo* builtin = name.empty() ? nullptr : find_builtin(name);
  if (builtin && !binds(builtin->id)) return state_->library.as_function(*builtin);
  return state_->library.find(name);
}

std::vector<DefinitionPtr> Environment::definitions() const { return state_->scope.in_order(); }

std::vector<std::string> Environment::completions(std::string_view prefix) const {
  std::vector<std::string> names;
  const auto offer = [&](std::string_view name) {
    if (name.starts_with(prefix)) names.emplace_back(name);
  };
  std::ranges::for_each(state_->library.names(), offer);
  std::ranges::for_each(syntax::keywords(), offer);
  for (const auto& entry : state_->scope.entries) offer(entry.first);
  for (const auto& entry : state_->scope.macros) offer(entry.first);
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

std::string Environment::saved_text() const { return write_program(definitions()); }

}  // namespace primrec::check
