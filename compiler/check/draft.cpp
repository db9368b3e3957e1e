#include "compiler/check/draft.h"

#include <algorithm>
#include <unordered_set>

#include "compiler/check/classify.h"
#include "compiler/check/infer.h"

namespace primrec::check {
namespace {

std::vector<DefinitionPtr> uses_of(const Body& body) {
  if (body.clauses.size() == 1 && body.clauses.front().mentions.size() <= 1)
    return body.clauses.front().mentions;
  std::vector<DefinitionPtr> uses;
  std::unordered_set<const Definition*> seen;
  for (const Clause& clause : body.clauses)
    for (const DefinitionPtr& mention : clause.mentions)
      if (seen.insert(mention.get()).second) uses.push_back(mention);
  return uses;
}

}  // namespace

DefinitionPtr complete(Draft draft) {
  const auto definition = std::make_shared<Definition>();
  definition->type = infer_types(draft.body.clauses, draft.parameters);
  definition->facts = classify(draft.body.clauses, definition->type, draft.is_printed);
  // What the library's constants rest on is proved.
  if (draft.in_library && !draft.is_function) definition->facts &= searches;
  definition->name = std::move(draft.name);
  definition->is_function = draft.is_function;
  definition->in_library = draft.in_library;
  definition->parameters = std::move(draft.parameters);
  for (std::size_t i = 0; i < definition->parameters.size(); ++i) {
    std::string& name = definition->parameters[i].name;
    if (name.empty()) name = "x" + std::to_string(i + 1);
  }
  for (const Clause& clause : draft.body.clauses) definition->places.push_back(clause.statement);
  definition->uses = uses_of(draft.body);
  definition->body = std::make_unique<const Body>(std::move(draft.body));
  return definition;
}

}  // namespace primrec::check
