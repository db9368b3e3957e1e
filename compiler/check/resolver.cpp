#include "compiler/check/resolver.h"

#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/suggest.h"
#include "compiler/syntax/refusal.h"

namespace primrec::check {
namespace {

constexpr std::string_view unknown_name = "unknown name ";
constexpr std::size_t max_unknown_names = 10;
// A larger scope is a generated one, and would take seconds to search for each misspelt name.
constexpr std::size_t max_names_compared = 20'000;

}  // namespace

bool is_about_unknown_name(const syntax::Diagnostic& diagnostic) {
  return diagnostic.message.starts_with(unknown_name);
}

Resolver::Resolver(Resolution& resolution, const Scope& scope, const syntax::Tree& syntax,
                   syntax::Span statement)
    : resolution_(resolution), scope_(scope), syntax_(syntax) {
  clause_.tree.source = syntax.source;
  clause_.tree.reserve(std::min<NodeId>(syntax.size(), 8));
  clause_.statement = std::move(statement);
}

Draft Resolver::value_or_function(NodeId id) {
  return denotes_function(id) ? function_draft(function(id), id) : value_only(id);
}

Draft Resolver::value_only(NodeId id) {
  clause_.root = value(id);
  Draft draft;
  draft.body.clauses.push_back(take_clause());
  return draft;
}

Clause Resolver::equation(std::string_view name, const std::vector<Formal>& formals, NodeId id) {
  own_name_ = name;
  for (const Formal& formal : formals) {
    const std::uint32_t variable = new_variables(1);
    if (!formal.name.empty()) variables_[formal.name] = variable;
    clause_.patterns.push_back(formal.pattern);
  }
  clause_.root = value(id);
  return take_clause();
}

Clause Resolver::take_clause() {
  resolution_.overseer.charge(clause_.statement,
                              bytes_of_clause(clause_.tree.size(), clause_.patterns.size()));
  return std::move(clause_);
}

Draft Resolver::function_draft(NodeId function, NodeId place) {
  const Node node = clause_.tree[function];
  Draft draft;
  draft.is_function = true;
  draft.body.is_term = true;
  draft.body.open = node.open;
  if (node.kind == Kind::named) draft.parameters = clause_.mentioned_by(function).parameters;
  draft.parameters.resize(node.arity);
  clause_.patterns.resize(node.arity);
  clause_.root = call_on_variables(function, new_variables(node.arity), node.arity, place);
  draft.body.clauses.push_back(take_clause());
  return draft;
}

NodeId Resolver::add(Node node, NodeId place, std::span<const NodeId> children) {
  node.begin = syntax_[place].begin;
  node.end = syntax_[place].end;
  return clause_.tree.add(node, children);
}

NodeId Resolver::mention(Kind kind, DefinitionPtr definition, NodeId place) {
  Node node = {.kind = kind, .type = definition->type, .index = clause_.mentions.size()};
  if (kind == Kind::named) {
    node.arity = static_cast<std::uint32_t>(definition->parameters.size());
    node.open = definition->body->open;
  }
  clause_.mentions.push_back(std::move(definition));
  return add(node, place);
}

NodeId Resolver::call_on_variables(NodeId function, std::uint64_t first, std::uint32_t count, NodeId place) {
  std::vector<NodeId> children = {function};
  for (std::uint32_t i = 0; i < count; ++i)
    children.push_back(add({.kind = Kind::variable, .index = first + i}, place));
  return add({.kind = Kind::call}, place, children);
}

std::uint32_t Resolver::new_variables(std::size_t count) {
  const std::size_t first = clause_.variables.size();
  clause_.variables.resize(first + count);
  return static_cast<std::uint32_t>(first);
}

Resolver::Meaning Resolver::meaning_of(std::string_view name) const {
  if (const auto found = variables_.find(name); found != variables_.end())
    return {Sort::variable, found->second};
  if (const auto found = macro_parameters_.find(name); found != macro_parameters_.end()) {
    if (const auto* number = std::get_if<std::uint64_t>(&found->second)) return {Sort::number, *number};
    return {Sort::definition, 0, std::get<DefinitionPtr>(found->second)};
  }
  if (read_term_word(name)) return {Sort::term_word};
  if (name == own_name_) return {Sort::itself};
  for (const Scope* scope = &scope_; scope; scope = scope->outer) {
    if (scope->unfinished.contains(name) || scope->refused.contains(name)) return {};
    if (const DefinitionPtr* definition = scope->find(name)) return {Sort::definition, 0, *definition};
  }
  if (const BuiltinInfo* builtin = find_builtin(name)) return {Sort::builtin, 0, nullptr, builtin};
  DefinitionPtr definition = resolution_.library.find(name, resolution_.in_library);
  return {definition ? Sort::definition : Sort::unknown, 0, std::move(definition)};
}

// Whether it is a name without a meaning, or a call of one: what may have been meant as a function.
bool Resolver::has_unknown_head(NodeId id) const {
  const std::string_view name = syntax_.head_name(id);
  return !name.empty() && meaning_of(name).sort == Sort::unknown;
}

void Resolver::report_unknown(NodeId id) {
  const std::string_view name = syntax_.name(id);
  resolution_.damaged = true;
  for (const Scope* scope = &scope_; scope; scope = scope->outer) {
    if (scope->refused.contains(name) || scope->lost_import) return;
    const auto found = scope->unfinished.find(name);
    if (found == scope->unfinished.end()) continue;
    refuse(id,
           fmt::format("{} cannot be used yet: it has no equation for {}", quoted_text(id),
                       found->second.describe_missing_case()),
           own_name_.empty() ? ""
                             : "two functions that call each other are not primitive recursion as written; "
                               "use one fold with both values in its state");
  }
  const std::string message = std::string(unknown_name) + quoted_text(id);
  std::vector<syntax::Diagnostic>& errors = resolution_.errors;
  if (errors.size() == max_unknown_names ||
      std::ranges::count(errors, message, &syntax::Diagnostic::message) > 0)
    return;
  errors.push_back({syntax_.span(id), message});
  std::string hint = name == "_" ? "it is the last result in the REPL, once there is one"
                     : scope_.macros.contains(name)
                         ? fmt::format("there is a macro {}[...]", syntax::excerpt(name))
                         : suggestion_for(name, visible_names());
  if (!hint.empty()) errors.back().notes.push_back({{}, std::move(hint)});
}

// Nearest first, and in an order that does not depend on hashing.
std::vector<std::string_view> Resolver::visible_names() const {
  std::vector<std::string_view> names;
  const auto add_keys = [&](const auto& map) {
    if (map.size() > max_names_compared) return;
    const auto first = static_cast<std::ptrdiff_t>(names.size());
    for (const auto& entry : map) names.emplace_back(entry.first);
    std::sort(names.begin() + first, names.end());
  };
  add_keys(variables_);
  if (!own_name_.empty()) names.push_back(own_name_);
  for (const Scope* scope = &scope_; scope; scope = scope->outer) {
    add_keys(scope->entries);
    add_keys(scope->macros);
  }
  const std::vector<std::string_view> library = resolution_.library.names();
  names.insert(names.end(), library.begin(), library.end());
  return names;
}

std::string Resolver::quoted_text(NodeId id) const { return syntax::quote(syntax_.text(id)); }

void Resolver::refuse(NodeId id, std::string message, std::string hint) const {
  syntax::refuse(syntax_.span(id), std::move(message), std::move(hint));
}

}  // namespace primrec::check
