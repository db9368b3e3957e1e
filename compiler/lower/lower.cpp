#include "compiler/lower/lower.h"

#include "compiler/lower/clause_lowering.h"
#include "compiler/lower/equations.h"

namespace primrec::lower {
namespace {

ir::Function function_of(const check::Definition& definition) {
  if (definition.body->known_value) return ir::function({}, {ir::constant(*definition.body->known_value)});
  std::vector<ir::Type> types;
  Exprs parameters;
  for (const check::Parameter& parameter : definition.parameters) {
    types.push_back(ir_type(parameter.type));
    parameters.push_back(ir::parameter(parameters.size(), types.back()));
  }
  return ir::function(std::move(types), {lower_clauses(definition, parameters)},
                      {definition.name, definition.places.front()});
}

}  // namespace

// What it uses comes first, without recursion: the chain of definitions may be as long as a file.
const ir::Function& lower(const check::Definition& definition) {
  std::vector<const check::Definition*> pending = {&definition};
  while (!pending.empty()) {
    const check::Definition& next = *pending.back();
    if (next.lowered) {
      pending.pop_back();
      continue;
    }
    for (const check::DefinitionPtr& used : next.uses)
      if (!used->lowered) pending.push_back(used.get());
    if (pending.back() == &next) next.lowered = function_of(next);
  }
  return definition.lowered;
}

}  // namespace primrec::lower
