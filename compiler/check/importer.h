#pragma once

#include <memory>
#include <string>
#include <vector>

#include "compiler/check/environment.h"
#include "compiler/check/library.h"
#include "compiler/check/scope.h"

namespace primrec::check {

// Reads a file and, once each, those that it imports. An imported file sees only its own names and the
// library.
class Importer {
 public:
  // Macros point to the scopes of their files, which therefore go to `macro_homes`.
  Importer(Library& library, const Overseer& overseer, Checked& checked,
           std::vector<std::shared_ptr<Scope>>& macro_homes)
      : library_(library), overseer_(overseer), checked_(checked), macro_homes_(macro_homes) {}

  // Checks the file, and adds its names to `session` if it has no errors.
  void load(const syntax::SourcePtr& source, Scope& session);
  // For `import` and `use`. Throws a Refusal.
  void import(const syntax::Statement& statement, Scope& scope, bool may_replace);

 private:
  const Scope& module(const std::string& path, const syntax::Span& place);
  std::shared_ptr<Scope> check_file(const syntax::SourcePtr& source, const Scope* outer);
  [[noreturn]] void refuse_cycle(const std::string& identity, const syntax::Span& place) const;

  struct OpenFile {
    std::string identity;
    std::string name;
  };

  Library& library_;
  const Overseer& overseer_;
  Checked& checked_;
  std::vector<std::shared_ptr<Scope>>& macro_homes_;
  NameMap<std::shared_ptr<Scope>> modules_;  // by identity; null while it is being read
  std::vector<OpenFile> open_files_;
};

syntax::Diagnostic diagnostic_of(const syntax::FileError& error, syntax::Span place = {});

}  // namespace primrec::check
