#include "compiler/check/importer.h"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <cstdlib>

#include "compiler/check/checker.h"
#include "compiler/check/suggest.h"
#include "compiler/syntax/notation.h"
#include "compiler/syntax/refusal.h"
#include "runtime/support/stack.h"

namespace primrec::check {
namespace {

using syntax::quote;

// The same for every path to one file.
std::string identity_of(const std::string& path) {
  std::string resolved(PATH_MAX, '\0');
  return realpath(path.c_str(), resolved.data()) ? resolved.c_str() : path;
}

// A pipe has no folder of its own, so its imports are relative to the working one.
std::string beside(const std::string& file, std::string_view path) {
  const bool is_pipe =
      file == "/dev/stdin" || file.starts_with("/dev/fd/") || file.starts_with("/proc/self/fd/");
  if (path.starts_with('/') || is_pipe) return std::string(path);
  return file.substr(0, file.rfind('/') + 1) + std::string(path);
}

std::string path_in(const syntax::Statement& statement) {
  const std::string& file = statement.span.source->name();
  if (statement.kind == syntax::Statement::Kind::use)
    return beside(file, std::string(statement.tree.text(statement.head)) + ".mgrf");
  std::string_view text = statement.tree.text(statement.value);
  text.remove_prefix(syntax::first_character(text).length);
  while (syntax::is_continuation_byte(text.back())) text.remove_suffix(1);
  text.remove_suffix(1);
  const auto is_control = [](char byte) { return byte >= 0 && byte < ' '; };
  if (text.empty() || text.size() >= PATH_MAX || std::ranges::any_of(text, is_control))
    syntax::refuse(statement.tree.span(statement.value), quote(text) + " is not a path");
  return beside(file, text);
}

// Brings names from one scope into another.
struct Transfer {
  void all() const {
    for (const DefinitionPtr& definition : from.in_order()) add(definition);
    for (const auto& [name, macro] : from.macros) add(name, macro);
    if (may_replace) return;
    to.refused.insert(from.refused.begin(), from.refused.end());
    to.lost_import |= from.lost_import;
  }

  // A macro and a function may share a name.
  void one(std::string_view name) const {
    const DefinitionPtr* definition = from.find(name);
    const auto macro = from.macros.find(name);
    if (definition) add(*definition);
    if (macro != from.macros.end()) add(macro->first, macro->second);
    if (definition || macro != from.macros.end()) return;
    to.refused.emplace(name);
    if (from.refused.contains(name) || from.lost_import) return;
    std::vector<std::string_view> names;
    for (const auto& entry : from.entries) names.emplace_back(entry.first);
    for (const auto& entry : from.macros) names.emplace_back(entry.first);
    std::ranges::sort(names);
    errors.push_back({place, "the file does not define " + quote(name)});
    if (std::string hint = suggestion_for(name, names); !hint.empty())
      errors.back().notes.push_back({{}, std::move(hint)});
  }

  void add(const DefinitionPtr& definition) const {
    const DefinitionPtr* earlier = to.find(definition->name);
    const auto waiting = to.unfinished.find(definition->name);
    if (!may_replace && waiting != to.unfinished.end())
      report_clash(definition->name, waiting->second.place(), definition->places.front());
    else if (may_replace || !earlier)
      to.define(definition->name, definition);
    else if (*earlier != definition)
      report_clash(definition->name, (*earlier)->places.front(), definition->places.front());
  }

  void add(const std::string& name, const std::shared_ptr<Macro>& macro) const {
    std::shared_ptr<Macro>& earlier = to.macros[name];
    if (may_replace || !earlier) earlier = macro;
    if (earlier != macro) report_clash(name, earlier->clauses.front().span, macro->clauses.front().span);
  }

  void report_clash(std::string_view name, const syntax::Span& first, const syntax::Span& second) const {
    errors.push_back({place,
                      "this brings a second definition of " + quote(name),
                      {{first, "its first definition is here"}, {second, "the second is here"}}});
  }

  const Scope& from;
  Scope& to;
  bool may_replace;
  syntax::Span place;
  std::vector<syntax::Diagnostic>& errors;
};

}  // namespace

syntax::Diagnostic diagnostic_of(const syntax::FileError& error, syntax::Span place) {
  return {std::move(place),
          error.what(),
          {},
          error.too_large ? syntax::Cause::limit : syntax::Cause::unreadable_file};
}

void Importer::load(const syntax::SourcePtr& source, Scope& session) {
  const std::shared_ptr<Scope> scope = check_file(source, &session);
  scope->outer = nullptr;
  if (!checked_.ok()) return;
  // The usual case, one large file, need not be copied a name at a time.
  if (session.entries.empty() && session.unfinished.empty() && session.macros.empty() &&
      scope->macros.empty())
    session = std::move(*scope);
  else
    Transfer{*scope, session, true, {}, checked_.diagnostics}.all();
}

void Importer::import(const syntax::Statement& statement, Scope& scope, bool may_replace) {
  const syntax::Tree& tree = statement.tree;
  const bool is_use = statement.kind == syntax::Statement::Kind::use;
  const bool lost_earlier = std::exchange(scope.lost_import, !may_replace);
  const Scope& imported = module(path_in(statement), tree.span(is_use ? statement.head : statement.value));
  scope.lost_import = lost_earlier;
  if (may_replace && !checked_.ok()) return;
  const auto names = tree.children(statement.value);
  if (names.empty()) Transfer{imported, scope, may_replace, statement.span, checked_.diagnostics}.all();
  for (const NodeId name : names)
    Transfer{imported, scope, may_replace, tree.span(name), checked_.diagnostics}.one(tree.name(name));
}

const Scope& Importer::module(const std::string& path, const syntax::Span& place) {
  const std::string identity = identity_of(path);
  if (const auto known = modules_.find(identity); known != modules_.end()) {
    if (!known->second) refuse_cycle(identity, place);
    return *known->second;
  }
  if (open_files_.size() > syntax::max_nesting)
    syntax::refuse_over_limit(place, fmt::format("imports may nest {} deep at most", syntax::max_nesting));
  syntax::SourcePtr source;
  try {
    source = syntax::read_source(path);
  } catch (const syntax::FileError& error) {
    throw syntax::Refusal(diagnostic_of(error, place));
  }
  const std::size_t own_statements = checked_.statements.size();
  const Scope& scope = *with_stack([&] { return check_file(source, nullptr); });
  checked_.statements.resize(own_statements);
  return scope;
}

std::shared_ptr<Scope> Importer::check_file(const syntax::SourcePtr& source, const Scope* outer) {
  overseer_.charge({source, 0, 0}, source->text().size());
  const syntax::Notation notation = syntax::notation_of(source);
  const bool is_mgrf = notation == syntax::Notation::mgrf;
  const std::string identity = identity_of(source->name());
  const auto scope = std::make_shared<Scope>();
  scope->outer = is_mgrf ? nullptr : outer;
  modules_[identity] = nullptr;
  open_files_.push_back({identity, source->name()});
  Checker(library_, overseer_, *scope, checked_, Checker::Mode::file, this).check_all(source, notation);
  open_files_.pop_back();
  if (is_mgrf && !scope->macros.empty() && checked_.ok()) macro_homes_.push_back(scope);
  return modules_[identity] = scope;
}

void Importer::refuse_cycle(const std::string& identity, const syntax::Span& place) const {
  constexpr std::ptrdiff_t longest_shown = 8;
  const auto first = std::ranges::find(open_files_, identity, &OpenFile::identity);
  std::string chain;
  for (auto file = first; file != open_files_.end() && file - first <= longest_shown; ++file)
    chain += (file - first < longest_shown ? file->name : "...") + " -> ";
  syntax::refuse(place, "the imports form a cycle: " + chain + first->name);
}

}  // namespace primrec::check
