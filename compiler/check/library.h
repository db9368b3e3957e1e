#pragma once

#include <string_view>
#include <unordered_map>
#include <vector>

#include "compiler/check/builtin.h"
#include "compiler/syntax/source.h"

namespace primrec::check {

// The prelude and the built-in functions. Each is checked when it is first used.
class Library {
 public:
  // A definition of the prelude; null if there is none. Throws a Refusal if the prelude is at fault.
  DefinitionPtr find(std::string_view name, bool hidden_too = false);
  // For a built-in that binds no variable and is named without being called.
  DefinitionPtr as_function(const BuiltinInfo& builtin);
  // Of the prelude and the built-ins.
  std::vector<std::string_view> names(bool hidden_too = false);

 private:
  struct Entry {
    syntax::SourcePtr source;
    std::uint32_t offset = 0;
    DefinitionPtr definition = {};
    bool in_progress = false;
  };

  void index_prelude();
  DefinitionPtr check(std::string_view name, Entry& entry);

  std::unordered_map<std::string_view, Entry> prelude_;
  std::unordered_map<Builtin, DefinitionPtr> functions_;
};

}  // namespace primrec::check
