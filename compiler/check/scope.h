#pragma once

#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <variant>
#include <vector>

#include "compiler/check/equations.h"

namespace primrec::check {

struct NameHash : std::hash<std::string_view> {
  using is_transparent = void;
};
template <class T>
using NameMap = std::unordered_map<std::string, T, NameHash, std::equal_to<>>;

struct Scope;

using MacroArgument = std::variant<std::uint64_t, DefinitionPtr>;

// `Name[parameters] := term` in a .mgrf file. Each instance is a definition of its own.
struct Macro {
  const Scope* home = nullptr;  // where its names are looked up
  std::vector<syntax::Statement> clauses;
  std::map<std::vector<MacroArgument>, DefinitionPtr> instances;
};

// The names of one file, or of a session.
struct Scope {
  struct Entry {
    DefinitionPtr definition;
    std::uint64_t serial = 0;
  };

  void define(std::string_view name, DefinitionPtr definition);
  void forget_unfinished(std::string_view name);
  // Only in this scope itself; null if there is none.
  const DefinitionPtr* find(std::string_view name) const;
  // Oldest first, without `_`.
  std::vector<DefinitionPtr> in_order() const;

  const Scope* outer = nullptr;
  NameMap<Entry> entries;
  NameMap<std::shared_ptr<Macro>> macros;
  NameMap<Equations> unfinished;
  // Names whose definitions were refused. Their uses are no further errors.
  std::unordered_set<std::string, NameHash, std::equal_to<>> refused;
  bool lost_import = false;  // so any name may have been meant to come from it
  std::uint64_t next_serial = 0;
};

}  // namespace primrec::check
