#include <fmt/core.h>

#include "compiler/check/resolver.h"
#include "compiler/syntax/number.h"
#include "compiler/syntax/refusal.h"
#include "runtime/support/stack.h"

namespace primrec::check {
namespace {

using syntax::NodeKind;
using syntax::TokenKind;

constexpr std::uint32_t max_instances = 100'000;

std::string instance_name(std::string_view macro, const std::vector<MacroArgument>& arguments) {
  std::string list;
  for (const MacroArgument& argument : arguments) {
    const auto* number = std::get_if<std::uint64_t>(&argument);
    list += (list.empty() ? "" : ", ") +
            (number ? std::to_string(*number) : std::get<DefinitionPtr>(argument)->name);
  }
  return syntax::excerpt(fmt::format("{}[{}]", macro, list));
}

}  // namespace

Macro* Resolver::find_macro(std::string_view name) const {
  for (const Scope* scope = &scope_; scope; scope = scope->outer)
    if (const auto found = scope->macros.find(name); found != scope->macros.end()) return found->second.get();
  return nullptr;
}

NodeId Resolver::macro_use(NodeId id) {
  std::vector<MacroArgument> arguments;
  for (const NodeId argument : syntax_.arguments(id)) arguments.push_back(macro_argument(argument));
  Macro& macro = *find_macro(syntax_.head_name(id));
  if (const auto known = macro.instances.find(arguments); known != macro.instances.end())
    return mention(Kind::named, known->second, id);
  if (macro.home->refused.contains(syntax_.head_name(id))) resolution_.damaged = true;
  if (resolution_.damaged) return add_function(Kind::zero, {}, id);
  if (resolution_.macro_depth > syntax::max_nesting || ++resolution_.macro_instances > max_instances)
    syntax::refuse_over_limit(syntax_.span(id),
                              fmt::format("macros may expand {} deep, to {} instances, at most",
                                          syntax::max_nesting, max_instances));
  DefinitionPtr instance = instantiate(macro, arguments, id);
  if (!resolution_.damaged) macro.instances.emplace(std::move(arguments), instance);
  return mention(Kind::named, std::move(instance), id);
}

MacroArgument Resolver::macro_argument(NodeId id) {
  if (is_count(id)) return count(id);
  if (syntax_.is(id, NodeKind::name))
    if (Meaning meaning = meaning_of(syntax_.name(id)); meaning.definition)
      return std::move(meaning.definition);
  Resolver inner(resolution_, scope_, syntax_, syntax_.span(id));
  inner.macro_parameters_ = macro_parameters_;
  return inner.macro_definition(id, syntax::excerpt(syntax_.text(id)));
}

DefinitionPtr Resolver::instantiate(Macro& macro, const std::vector<MacroArgument>& arguments, NodeId use) {
  std::string name = instance_name(syntax_.head_name(use), arguments);
  for (const syntax::Statement& clause : macro.clauses) {
    Resolver inner(resolution_, *macro.home, clause.tree, clause.span);
    if (!inner.bind_macro_parameters(clause.head, arguments)) continue;
    const bool is_outermost = resolution_.macro_depth++ == 0;
    try {
      DefinitionPtr instance = inner.macro_definition(clause.value, std::move(name));
      --resolution_.macro_depth;
      return instance;
    } catch (syntax::Refusal& refusal) {
      if (is_outermost)
        refusal.diagnostic.notes.push_back({syntax_.span(use), "in the expansion of " + quoted_text(use)});
      throw;
    }
  }
  syntax::refuse_with_notes(syntax_.span(use), "no definition of the macro matches " + syntax::quote(name),
                            {{macro.clauses.front().span, "this is its first"}});
}

bool Resolver::bind_macro_parameters(NodeId head, const std::vector<MacroArgument>& arguments) {
  const auto parameters = syntax_.arguments(head);
  if (parameters.size() != arguments.size()) return false;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const auto* number = std::get_if<std::uint64_t>(&arguments[i]);
    if (syntax_.is(parameters[i], NodeKind::lift)) {
      if (number) return false;
      const Definition& function = *std::get<DefinitionPtr>(arguments[i]);
      if (!takes(function, count(syntax_.child(parameters[i], 1)))) return false;
      macro_parameters_[syntax_.name(syntax_.child(parameters[i], 0))] = arguments[i];
      continue;
    }
    const Offset offset = read_offset(syntax_, parameters[i]).value();
    const Pattern pattern = {offset.name.empty(), offset.amount};
    if (!(number ? pattern.matches(*number) : pattern.matches_all())) return false;
    macro_parameters_[offset.name] = number ? *number - offset.amount : arguments[i];
  }
  return true;
}

DefinitionPtr Resolver::macro_definition(NodeId id, std::string name) {
  Draft draft = function_draft(term(id), id);
  draft.name = std::move(name);
  draft.body.from_mgrf = true;
  return complete(std::move(draft));
}

bool Resolver::is_count(NodeId id) const {
  id = syntax_.ungrouped(id);
  if (syntax_.is(id, NodeKind::name)) return meaning_of(syntax_.name(id)).sort == Sort::number;
  return syntax_.is(id, NodeKind::number) || syntax_.is(id, NodeKind::binary);
}

// A natural that is known while checking: an arity, a position or a macro's argument.
std::uint64_t Resolver::count(NodeId id) const {
  id = syntax_.ungrouped(id);
  std::optional<std::uint64_t> result;
  if (syntax_.is(id, NodeKind::number)) result = syntax::read_small_natural(syntax_.text(id));
  if (syntax_.is(id, NodeKind::name) && is_count(id)) result = meaning_of(syntax_.name(id)).index;
  if (syntax_.is(id, NodeKind::binary)) {
    const std::uint64_t left = with_stack([&] { return count(syntax_.child(id, 0)); });
    const std::uint64_t right = with_stack([&] { return count(syntax_.child(id, 1)); });
    const bool small = std::max(left, right) < std::uint64_t{1} << 31;
    if (small && syntax_.is(id, TokenKind::plus)) result = left + right;
    if (small && syntax_.is(id, TokenKind::star)) result = left * right;
    if (left >= right && syntax_.is(id, TokenKind::minus)) result = left - right;
  }
  if (!result) refuse(id, "expected a small natural number, but found " + quoted_text(id));
  return *result;
}

}  // namespace primrec::check
