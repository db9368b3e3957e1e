#pragma once

#include "compiler/check/environment.h"
#include "compiler/check/resolver.h"
#include "compiler/syntax/parser.h"

namespace primrec::check {

class Importer;

// Checks statements against a scope, adds their definitions to it, and records the outcome.
class Checker {
 public:
  enum class Mode : std::uint8_t {
    file,     // a second definition is an error
    session,  // it replaces the first
    library,
  };

  Checker(Library& library, const Overseer& overseer, Scope& scope, Checked& checked, Mode mode,
          Importer* importer = nullptr)
      : library_(library),
        overseer_(overseer),
        scope_(scope),
        checked_(checked),
        mode_(mode),
        importer_(importer) {}

  // Every statement, or until the errors are too many.
  void check_all(const syntax::SourcePtr& source, syntax::Notation notation);
  // False if there is none.
  bool check_next(syntax::Parser& parser);
  // The text must be one expression, which may be a function.
  void check_expression(const syntax::SourcePtr& source);
  // Reports and forgets the equations that leave cases open.
  void refuse_unfinished();

 private:
  bool attempt(FunctionRef<void(Resolution&)> work);
  void statement(const syntax::Statement& statement, Resolution& resolution);
  void printed(const syntax::Statement& statement, Resolution& resolution);
  void assertion(const syntax::Statement& statement, Resolution& resolution);
  DefinitionPtr printed_value(const syntax::Statement& statement, NodeId id, Resolution& resolution);
  void definition(const syntax::Statement& statement, Resolution& resolution);
  void equation(const syntax::Statement& statement, Resolution& resolution);
  void macro_clause(const syntax::Statement& statement);
  void define(Draft draft, const syntax::Statement& statement, const Resolution& resolution);
  void vet(const Definition& definition, const syntax::Span& place) const;
  void require_new(std::string_view name, const syntax::Statement& statement) const;
  void explain_early_uses(std::size_t first_diagnostic);

  Library& library_;
  const Overseer& overseer_;
  Scope& scope_;
  Checked& checked_;
  Mode mode_;
  Importer* importer_;
  syntax::Notation notation_ = syntax::Notation::primrec;
};

}  // namespace primrec::check
