#include "compiler/check/checker.h"

#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/importer.h"
#include "compiler/check/types.h"
#include "compiler/syntax/refusal.h"

namespace primrec::check {
namespace {

using syntax::NodeKind;
using syntax::quote;
using syntax::refuse;
using StatementKind = syntax::Statement::Kind;

constexpr std::size_t max_diagnostics = 100;

void require_definable(const syntax::Tree& tree, NodeId head) {
  const std::string_view name = tree.head_name(head);
  if (name.empty())
    refuse(tree.span(head), quote(tree.text(head)) + " cannot be defined",
           "write name = ... or name(parameters) = ...; to compare, write ==");
  if (read_term_word(name))
    refuse(tree.span(head), quote(name) + " belongs to the notation of terms, so it cannot be defined",
           "Z, S, P, C, R and M are taken, and so are Z, P and C with digits after them");
  if (name == "_") refuse(tree.span(head), "'_' stands for the last result, so it cannot be defined");
}

bool is_macro_parameter(const syntax::Tree& tree, NodeId id) {
  if (!tree.is(id, NodeKind::lift)) return read_offset(tree, id).has_value();
  return tree.is(tree.child(id, 0), NodeKind::name);
}

bool has_same_patterns(const syntax::Statement& a, const syntax::Statement& b) {
  return std::ranges::equal(a.tree.arguments(a.head), b.tree.arguments(b.head), [&](NodeId x, NodeId y) {
    const std::optional<Offset> left = read_offset(a.tree, x);
    const std::optional<Offset> right = read_offset(b.tree, y);
    if (left && right) return left->name.empty() == right->name.empty() && left->amount == right->amount;
    return !left && !right && a.tree.text(a.tree.child(x, 1)) == b.tree.text(b.tree.child(y, 1));
  });
}

}  // namespace

void Checker::check_all(const syntax::SourcePtr& source, syntax::Notation notation) {
  const std::size_t first_diagnostic = checked_.diagnostics.size();
  notation_ = notation;
  syntax::Parser parser(source, notation);
  while (checked_.diagnostics.size() < max_diagnostics && check_next(parser)) continue;
  if (checked_.diagnostics.size() >= max_diagnostics || mode_ == Mode::session) return;
  refuse_unfinished();
  explain_early_uses(first_diagnostic);
}

bool Checker::check_next(syntax::Parser& parser) {
  bool found = true;
  const bool ok = attempt([&](Resolution& resolution) {
    const syntax::Statement* next = parser.next();
    found = next != nullptr;
    if (found) statement(*next, resolution);
  });
  const std::string_view name = parser.defined_name();
  if (!ok && mode_ != Mode::session && !name.empty() && name != "_" && !scope_.find(name)) {
    scope_.forget_unfinished(name);
    scope_.refused.emplace(name);
  }
  return found;
}

void Checker::check_expression(const syntax::SourcePtr& source) {
  attempt([&](Resolution& resolution) {
    syntax::Parser parser(source, syntax::Notation::primrec);
    const syntax::Statement* first = parser.next();
    if (!first) refuse({source, 0, 0}, "expected an expression, but there is none");
    if (first->kind != StatementKind::expression)
      refuse(first->span, "expected an expression, but this is a statement",
             "put statements in a file; to compare, write ==");
    const syntax::Span span = first->span;
    Draft draft = Resolver(resolution, scope_, first->tree, span).value_or_function(first->value);
    if (const syntax::Statement* second = parser.next())
      refuse(second->span, "expected one expression, but a second starts here");
    draft.is_function = !draft.parameters.empty();
    draft.is_printed = true;
    DefinitionPtr value = complete(std::move(draft));
    if (!resolution.damaged)
      checked_.statements.push_back({Statement::Kind::expression, span, std::move(value)});
  });
}

bool Checker::attempt(FunctionRef<void(Resolution&)> work) {
  Resolution resolution = {library_, overseer_, mode_ == Mode::library};
  try {
    work(resolution);
  } catch (syntax::Refusal& refusal) {
    resolution.errors.push_back(std::move(refusal.diagnostic));
  }
  checked_.diagnostics.insert(checked_.diagnostics.end(), resolution.errors.begin(), resolution.errors.end());
  return resolution.errors.empty() && !resolution.damaged;
}

void Checker::statement(const syntax::Statement& statement, Resolution& resolution) {
  switch (statement.kind) {
    case StatementKind::definition: return definition(statement, resolution);
    case StatementKind::assertion: return assertion(statement, resolution);
    case StatementKind::expression: return printed(statement, resolution);
    case StatementKind::import:
    case StatementKind::use: return importer_->import(statement, scope_, mode_ == Mode::session);
  }
}

void Checker::printed(const syntax::Statement& statement, Resolution& resolution) {
  const syntax::Tree& tree = statement.tree;
  if (notation_ != syntax::Notation::mgrf || !tree.is(statement.value, syntax::TokenKind::equal)) {
    DefinitionPtr value = printed_value(statement, statement.value, resolution);
    if (value) checked_.statements.push_back({Statement::Kind::expression, statement.span, std::move(value)});
  } else if (!tree.is(tree.child(statement.value, 1), NodeKind::bottom)) {
    assertion(statement, resolution);
  } else if (printed_value(statement, tree.child(statement.value, 0), resolution)) {
    checked_.statements.push_back({Statement::Kind::skipped_test, statement.span, nullptr});
  }
}

void Checker::assertion(const syntax::Statement& statement, Resolution& resolution) {
  const syntax::Tree& tree = statement.tree;
  const NodeId claim = tree.ungrouped(statement.value);
  DefinitionPtr value = printed_value(statement, claim, resolution);
  if (!value) return;
  if (!is_exact(value->type))
    refuse(tree.span(claim),
           fmt::format("an assertion needs a truth value, but {} is {}", quote(tree.text(claim)),
                       with_article(value->type)),
           "compare it with something");
  checked_.statements.push_back({Statement::Kind::assertion, statement.span, std::move(value)});
}

// Null if it uses a name that has no meaning.
DefinitionPtr Checker::printed_value(const syntax::Statement& statement, NodeId id, Resolution& resolution) {
  Draft draft = Resolver(resolution, scope_, statement.tree, statement.tree.span(id)).value_only(id);
  draft.is_printed = true;
  DefinitionPtr value = complete(std::move(draft));
  if (resolution.damaged) return nullptr;
  vet(*value, statement.span);
  return value;
}

void Checker::definition(const syntax::Statement& statement, Resolution& resolution) {
  const syntax::Tree& tree = statement.tree;
  require_definable(tree, statement.head);
  if (tree.is(statement.head, NodeKind::subscript)) return macro_clause(statement);
  const std::string_view name = tree.head_name(statement.head);
  require_new(name, statement);
  if (tree.is(statement.head, NodeKind::call)) return equation(statement, resolution);
  Draft draft = Resolver(resolution, scope_, tree, statement.span).value_or_function(statement.value);
  draft.name = name;
  define(std::move(draft), statement, resolution);
}

void Checker::equation(const syntax::Statement& statement, Resolution& resolution) {
  const std::string name(statement.tree.head_name(statement.head));
  const std::vector<Formal> formals = read_formals(statement.tree, statement.head);
  if (formals.size() > max_arity)
    syntax::refuse_over_limit(statement.span, fmt::format("an arity may be {} at most", max_arity));
  Clause clause =
      Resolver(resolution, scope_, statement.tree, statement.span).equation(name, formals, statement.value);

  // A clause that cannot join the others is still checked, by itself.
  const auto waiting = scope_.unfinished.find(name);
  const bool is_usable = !resolution.damaged && !scope_.refused.contains(name);
  const bool joins = is_usable && waiting != scope_.unfinished.end() &&
                     (mode_ != Mode::session || waiting->second.arity() == formals.size());
  Equations fresh(name);
  Equations& equations = joins ? waiting->second : fresh;
  equations.add(std::move(clause), formals, mode_ == Mode::session);
  try {
    if (equations.covers_every_case()) return define(equations.take_draft(), statement, resolution);
  } catch (const syntax::Refusal&) {
    if (joins) scope_.forget_unfinished(name);
    throw;
  }
  if (is_usable && !joins) scope_.unfinished.insert_or_assign(name, std::move(fresh));
}

void Checker::macro_clause(const syntax::Statement& statement) {
  const syntax::Tree& tree = statement.tree;
  if (notation_ != syntax::Notation::mgrf)
    refuse(tree.span(statement.head), "a macro can be defined only in a .mgrf file",
           "the parameters of a function go in round brackets; `primrec run -` reads a whole .mgrf file from "
           "a pipe");
  for (const NodeId parameter : tree.arguments(statement.head))
    if (!is_macro_parameter(tree, parameter))
      refuse(tree.span(parameter), quote(tree.text(parameter)) + " is not a parameter of a macro",
             "write 0, n or n+1 for a number, or f^2 for a function of arity 2");
  std::shared_ptr<Macro>& macro = scope_.macros[std::string(tree.head_name(statement.head))];
  if (!macro) macro = std::make_shared<Macro>(Macro{&scope_, {}, {}});
  for (const syntax::Statement& earlier : macro->clauses)
    if (macro->home != &scope_ || has_same_patterns(earlier, statement))
      syntax::refuse_with_notes(tree.span(statement.head),
                                quote(tree.text(statement.head)) + " is already defined",
                                {{earlier.span, "its first definition is here"}});
  overseer_.charge(statement.span, bytes_of_clause(tree.size(), 0));
  macro->clauses.push_back(statement);
}

void Checker::define(Draft draft, const syntax::Statement& statement, const Resolution& resolution) {
  draft.in_library = mode_ == Mode::library;
  draft.body.from_mgrf = notation_ == syntax::Notation::mgrf;
  draft.body.open &= draft.body.from_mgrf;
  const DefinitionPtr definition = complete(std::move(draft));
  if (resolution.damaged || scope_.refused.contains(definition->name)) return;
  vet(*definition, statement.span);
  scope_.define(definition->name, definition);
  checked_.statements.push_back({Statement::Kind::definition, statement.span, definition});
}

void Checker::vet(const Definition& definition, const syntax::Span& place) const {
  if ((definition.facts & may_be_refused) != 0) overseer_.vet(definition, place);
}

void Checker::require_new(std::string_view name, const syntax::Statement& statement) const {
  if (mode_ == Mode::session) return;
  const bool is_equation = statement.tree.is(statement.head, NodeKind::call);
  std::vector<syntax::Note> notes;
  if (const DefinitionPtr* earlier = scope_.find(name)) {
    notes.push_back({(*earlier)->places.front(), "its first definition is here"});
    const auto is_number = [&](NodeId id) { return statement.tree.is(id, NodeKind::number); };
    if (is_equation && std::ranges::any_of(statement.tree.arguments(statement.head), is_number))
      notes.push_back(
          {{}, "equations are tried in order, so special cases come first; to compare, write =="});
  } else if (const auto waiting = scope_.unfinished.find(name);
             !is_equation && waiting != scope_.unfinished.end()) {
    notes.push_back({waiting->second.place(), "its first definition is here"});
  }
  if (!notes.empty())
    syntax::refuse_with_notes(statement.tree.span(statement.head), quote(name) + " is already defined",
                              std::move(notes));
}

void Checker::refuse_unfinished() {
  std::vector<std::pair<std::uint64_t, const Equations*>> by_line;
  for (const auto& [name, equations] : scope_.unfinished)
    by_line.emplace_back(line_of(equations.place()), &equations);
  std::ranges::sort(by_line);
  by_line.resize(std::min(by_line.size(), max_diagnostics));
  for (const auto& entry : by_line) {
    const Equations& equations = *entry.second;
    attempt([&](Resolution&) {
      refuse(equations.place(), "there is no equation for " + equations.describe_missing_case(),
             "the equations of a function must cover every case; to compare, write ==");
    });
  }
  for (const auto& [name, equations] : scope_.unfinished)
    if (mode_ != Mode::session) scope_.refused.insert(name);
  scope_.unfinished.clear();
}

// For names that turned out to be defined further down.
void Checker::explain_early_uses(std::size_t first_diagnostic) {
  for (syntax::Diagnostic& diagnostic : std::span(checked_.diagnostics).subspan(first_diagnostic)) {
    if (!is_about_unknown_name(diagnostic)) continue;
    const std::string_view name = syntax::text_of(diagnostic.span);
    const DefinitionPtr* later = scope_.find(name);
    if (!later && !scope_.refused.contains(name)) continue;
    diagnostic.notes = {
        {{}, "a name is defined before it is used, so that only primitive recursion can be written"}};
    if (later) diagnostic.notes.push_back({(*later)->places.front(), "it is defined here"});
  }
}

}  // namespace primrec::check
