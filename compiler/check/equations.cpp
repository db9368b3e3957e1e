#include "compiler/check/equations.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "compiler/check/classify.h"
#include "compiler/check/coverage.h"
#include "compiler/check/infer.h"
#include "compiler/check/types.h"
#include "compiler/syntax/number.h"
#include "compiler/syntax/refusal.h"

namespace primrec::check {
namespace {

using syntax::NodeKind;
using syntax::quote;
using syntax::refuse;

constexpr std::size_t max_clauses = 20'000;

Type read_mark(const syntax::Tree& tree, NodeId id) {
  for (const Type type : {Type::nat, Type::integer, Type::rational, Type::real})
    if (tree.text(id) == name_of(type)) return type;
  refuse(tree.span(id), quote(tree.text(id)) + " is not a type", "the types are nat, int, rat and real");
}

Formal read_formal(const syntax::Tree& tree, NodeId id) {
  Formal formal;
  formal.node = id;
  if (tree.is(id, NodeKind::binder)) {
    formal.mark = read_mark(tree, tree.child(id, 1));
    id = tree.child(id, 0);
  }
  const std::optional<Offset> offset = read_offset(tree, id);
  if (!offset)
    refuse(tree.span(id), quote(tree.text(id)) + " is not a parameter",
           "write a name, a natural below 2^62, or a name plus one, as in f(n+1, 0, x)");
  formal.pattern = {offset->name.empty(), offset->amount};
  if (offset->name != "_") formal.name = offset->name;
  if (formal.pattern.matches_all()) return formal;
  if (formal.mark.value_or(Type::nat) != Type::nat)
    refuse(tree.span(formal.node), fmt::format("only a nat can match {}", quote(tree.text(id))));
  formal.mark = Type::nat;
  return formal;
}

bool includes(const Clause& general, const Clause& special) {
  return std::ranges::equal(general.patterns, special.patterns,
                            [](const Pattern& wide, const Pattern& narrow) {
                              return wide.matches(narrow.offset) && (narrow.is_literal || !wide.is_literal);
                            });
}

}  // namespace

std::optional<Offset> read_offset(const syntax::Tree& tree, NodeId id) {
  id = tree.ungrouped(id);
  if (tree.is(id, NodeKind::name)) return Offset{tree.name(id), 0};
  std::string_view name;
  if (tree.is(id, syntax::TokenKind::plus)) {
    const std::size_t name_position = tree.is(tree.child(id, 0), NodeKind::name) ? 0 : 1;
    if (!tree.is(tree.child(id, name_position), NodeKind::name)) return std::nullopt;
    name = tree.name(tree.child(id, name_position));
    id = tree.child(id, 1 - name_position);
  }
  if (!tree.is(id, NodeKind::number)) return std::nullopt;
  const std::optional<std::uint64_t> amount = syntax::read_small_natural(tree.text(id));
  return amount ? std::optional(Offset{name, *amount}) : std::nullopt;
}

std::vector<Formal> read_formals(const syntax::Tree& tree, NodeId head) {
  std::vector<Formal> formals;
  std::unordered_set<std::string_view> names;
  for (const NodeId id : tree.arguments(head)) {
    formals.push_back(read_formal(tree, id));
    const std::string_view name = formals.back().name;
    if (!name.empty() && !names.insert(name).second)
      refuse(tree.span(id), fmt::format("there is already a parameter {}", quote(name)));
  }
  return formals;
}

Equations::Equations(std::string name) {
  draft_.name = std::move(name);
  draft_.is_function = true;
}

void Equations::add(Clause clause, const std::vector<Formal>& formals, bool may_replace) {
  std::vector<Clause>& clauses = draft_.body.clauses;
  if (clauses.size() == max_clauses)
    syntax::refuse_over_limit(clause.statement,
                              fmt::format("a function may have {} equations at most", max_clauses));
  std::vector<Parameter> parameters = merged_parameters(clause, formals);
  require_one_recursion(clause);
  const auto earlier =
      std::ranges::find_if(clauses, [&](const Clause& other) { return includes(other, clause); });
  const bool replaces = earlier != clauses.end();
  if (replaces && !(may_replace && earlier->patterns == clause.patterns))
    syntax::refuse_with_notes(clause.statement, "this equation is never used",
                              {{earlier->statement, "this earlier one already covers its cases"}});
  const bool is_whole = clauses.empty() && std::ranges::all_of(clause.patterns, &Pattern::matches_all);
  // So that its errors come now, not with the last clause.
  if (!is_whole) classify({&clause, 1}, infer_types({&clause, 1}, parameters), false);

  draft_.parameters = std::move(parameters);
  has_fixed_type_.resize(formals.size());
  for (std::size_t i = 0; i < formals.size(); ++i)
    if (formals[i].mark) has_fixed_type_[i] = true;
  if (std::ranges::none_of(clause.patterns, &Pattern::is_literal)) open_ended_ = true;
  if (replaces)
    *earlier = std::move(clause);
  else
    clauses.push_back(std::move(clause));
}

std::vector<Parameter> Equations::merged_parameters(const Clause& clause,
                                                    const std::vector<Formal>& formals) const {
  if (!draft_.body.clauses.empty() && formals.size() != arity())
    syntax::refuse_with_notes(clause.statement,
                              fmt::format("this equation gives {} {}", quote(draft_.name),
                                          syntax::counted(formals.size(), "parameter")),
                              {{place(), fmt::format("this one gives it {}", arity())}});
  std::vector<Parameter> parameters = draft_.parameters;
  parameters.resize(formals.size());
  for (std::size_t i = 0; i < formals.size(); ++i) {
    const auto names_other = [&](const Parameter& other) { return other.name == formals[i].name; };
    if (parameters[i].name.empty() && std::ranges::none_of(draft_.parameters, names_other))
      parameters[i].name = formals[i].name;
    if (!formals[i].mark) continue;
    if (i < has_fixed_type_.size() && has_fixed_type_[i] && parameters[i].type != formals[i].mark)
      refuse(clause.statement, fmt::format("parameter {} is {} here, but {} in an earlier equation", i + 1,
                                           with_article(*formals[i].mark), with_article(parameters[i].type)));
    parameters[i].type = *formals[i].mark;
  }
  return parameters;
}

void Equations::require_one_recursion(const Clause& clause) const {
  if (clause.distance == 0) return;
  for (const Clause& other : draft_.body.clauses) {
    if (other.distance == 0 || other.position == clause.position) continue;
    syntax::refuse_with_notes(
        clause.statement,
        fmt::format("this is not primitive recursion: {} recurses on two arguments, here on argument {}",
                    quote(draft_.name), clause.position + 1),
        {{other.statement, fmt::format("and here on argument {}", other.position + 1)}});
  }
}

std::optional<std::vector<std::uint64_t>> Equations::missing_case() const {
  return find_uncovered(draft_.body.clauses);
}

std::string Equations::describe_missing_case() const {
  const std::vector<std::uint64_t> example = missing_case().value();
  std::string arguments;
  for (std::size_t i = 0; i < example.size(); ++i) {
    const auto reaches_further = [&](const Clause& clause) {
      const Pattern& pattern = clause.patterns[i];
      return pattern.is_literal ? pattern.offset >= example[i] : pattern.offset > example[i];
    };
    const std::string name = !draft_.parameters[i].name.empty() ? draft_.parameters[i].name : "n";
    if (i > 0) arguments += ", ";
    if (std::ranges::any_of(draft_.body.clauses, reaches_further))
      arguments += std::to_string(example[i]);
    else
      arguments += example[i] == 0 ? name : fmt::format("{}+{}", name, example[i]);
  }
  return syntax::excerpt(fmt::format("{}({})", draft_.name, arguments));
}

}  // namespace primrec::check
