#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/check/overseer.h"
#include "compiler/syntax/diagnostic.h"
#include "compiler/syntax/source.h"

namespace primrec::check {

struct Statement {
  enum class Kind : std::uint8_t {
    definition,
    expression,  // never a function, except from `Environment::expression`
    assertion,
    skipped_test,  // a .mgrf test that expects no answer; it has no `value`
  };

  Kind kind = Kind::expression;
  syntax::Span span;
  DefinitionPtr value;
};

struct Checked {
  // Those of the text itself, not of its imports. Equations give one statement, with their last clause.
  std::vector<Statement> statements;
  // Errors, in the order found. With any, nothing should run.
  std::vector<syntax::Diagnostic> diagnostics;

  bool ok() const { return diagnostics.empty(); }
};

// The names that a program or a session has defined, in front of the library's. Use it from one thread.
class Environment {
 public:
  Environment();
  Environment(Environment&& other) noexcept;
  Environment& operator=(Environment&& other) noexcept;
  ~Environment();

  // A whole .pr or .mgrf file, with all its independent errors. One that cannot be read gives a diagnostic
  // too. It sees, and may replace, what was defined before. With errors the environment stays as it was.
  Checked load_file(const std::string& path, const Overseer& overseer = {});
  // The same for a text. Its name gives the folder that imports are relative to.
  Checked load(const syntax::SourcePtr& source, const Overseer& overseer = {});

  // What a StatementReader gives. A definition replaces its name; a clause that leaves cases open gives no
  // statement, and waits for the others.
  Checked enter(const syntax::SourcePtr& source, const Overseer& overseer = {});
  // The errors for equations that still wait, which are then forgotten. Call it when piped input ends.
  std::vector<syntax::Diagnostic> finish();

  // Exactly one expression, which may be a function.
  Checked expression(const syntax::SourcePtr& source, const Overseer& overseer = {});

  // Makes `_` stand for an expression that has been evaluated. An exact value is kept in its place.
  void set_last_result(const DefinitionPtr& expression, const runtime::Value& value);

  // What the name means as an expression, in the library too; null if nothing.
  DefinitionPtr find(std::string_view name);
  // The user's current definitions, oldest first.
  std::vector<DefinitionPtr> definitions() const;
  // Defined names, library names and keywords that start so, sorted.
  std::vector<std::string> completions(std::string_view prefix) const;
  // A .pr file that gives the current definitions. Replaced ones that are still used get fresh names.
  std::string saved_text() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace primrec::check
