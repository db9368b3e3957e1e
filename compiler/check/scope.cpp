#include "compiler/check/scope.h"

#include <algorithm>

namespace primrec::check {

void Scope::define(std::string_view name, DefinitionPtr definition) {
  entries.insert_or_assign(std::string(name), Entry{std::move(definition), next_serial++});
  forget_unfinished(name);
}

void Scope::forget_unfinished(std::string_view name) {
  if (const auto found = unfinished.find(name); found != unfinished.end()) unfinished.erase(found);
}

const DefinitionPtr* Scope::find(std::string_view name) const {
  const auto found = entries.find(name);
  return found == entries.end() ? nullptr : &found->second.definition;
}

std::vector<DefinitionPtr> Scope::in_order() const {
  std::vector<const Entry*> sorted;
  for (const auto& [name, entry] : entries)
    if (name != "_") sorted.push_back(&entry);
  std::ranges::sort(sorted, {}, &Entry::serial);
  std::vector<DefinitionPtr> definitions;
  definitions.reserve(sorted.size());
  for (const Entry* entry : sorted) definitions.push_back(entry->definition);
  return definitions;
}

}  // namespace primrec::check
