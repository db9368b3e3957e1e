#include "compiler/check/definition.h"

#include <fmt/core.h>

#include <array>

#include "compiler/check/body.h"

namespace primrec::check {
namespace {

std::string conditions_of(unsigned facts) {
  constexpr std::pair<Fact, std::string_view> conditions[] = {
      {rests_on_modulus, "its modulus holds"},
      {rests_on_divisor, "its divisor is not 0"},
      {rests_on_domain, "each argument is in its function's domain"},
      {rests_on_isolated_root, "its interval isolates one root"},
  };
  std::string text;
  for (const auto& [fact, condition] : conditions)
    if ((facts & fact) != 0) text += fmt::format("{}{}", text.empty() ? " (if " : " and ", condition);
  return text.empty() ? text : text + ")";
}

}  // namespace

std::string_view name_of(Type type) {
  static constexpr std::array names = {"nat", "int", "rat", "PRCN", "real", "RCN", "NGCN", "GCN"};
  return names[static_cast<std::size_t>(type)];
}

Definition::Definition() = default;

// A chain of definitions, each kept by the next, may be as long as a file, so this must not recurse.
Definition::~Definition() {
  body.reset();
  std::vector<DefinitionPtr> released = std::move(uses);
  while (!released.empty()) {
    const DefinitionPtr last = std::move(released.back());
    released.pop_back();
    if (last.use_count() == 1) released.insert(released.end(), last->uses.begin(), last->uses.end());
  }
}

std::string class_of(const Definition& definition) {
  const std::string_view name = (definition.facts & searches) != 0 ? "general recursive"
                                : definition.is_function           ? "primitive recursive"
                                : definition.type == Type::real    ? "SPRCN"
                                                                   : name_of(definition.type);
  return std::string(name) + conditions_of(definition.facts);
}

std::string signature_of(const Definition& definition) {
  std::string parameters;
  for (const Parameter& parameter : definition.parameters)
    parameters +=
        fmt::format("{}{}: {}", parameters.empty() ? "" : ", ", parameter.name, name_of(parameter.type));
  const std::string head =
      definition.is_function ? definition.name + "(" + parameters + ")" : definition.name;
  return fmt::format("{}{}{}", head, head.empty() ? "" : ": ", name_of(definition.type));
}

bool takes(const Definition& function, std::size_t argument_count) {
  const std::size_t arity = function.parameters.size();
  return function.body->open ? argument_count >= arity : argument_count == arity;
}

DefinitionPtr side_of(const Definition& expression, std::size_t side) {
  Clause clause = expression.body->clauses.front();
  const Node& root = clause.tree[clause.root];
  if (root.kind != Kind::builtin || !is_comparison(root.builtin)) return nullptr;
  clause.root = clause.tree.child(clause.root, side);
  const auto result = std::make_shared<Definition>();
  result->type = clause.tree[clause.root].type;
  result->facts = clause.tree[clause.root].facts;
  result->places = {clause.tree.span(clause.root)};
  result->uses = expression.uses;
  result->body = std::make_unique<const Body>(Body{.clauses = {std::move(clause)}});
  return result;
}

std::string text_of(const Definition& definition) {
  std::string text;
  for (const syntax::Span& place : definition.places) {
    if (!text.empty()) text += '\n';
    text += syntax::text_of(place);
  }
  return text;
}

}  // namespace primrec::check
