#pragma once

#include <string>
#include <vector>

#include "compiler/syntax/diagnostic.h"
#include "primrec/primrec.h"
#include "runtime/support/function_ref.h"

namespace primrec::driver {

// The error that the driver throws. It keeps its places, for JSON and for colour.
class Failure : public Error {
 public:
  Failure(Kind kind, const syntax::Span& place, const std::string& message);
  // At least one.
  explicit Failure(std::vector<syntax::Diagnostic> diagnostics);

  const std::vector<syntax::Diagnostic>& diagnostics() const { return diagnostics_; }

 private:
  Failure(Kind kind, std::vector<syntax::Diagnostic>&& diagnostics);

  std::vector<syntax::Diagnostic> diagnostics_;
};

// Without a final newline. Past the first fifty it only counts them.
std::string render_all(const std::vector<syntax::Diagnostic>& diagnostics, bool colour);
// Runs `work`, and turns what the phases and the runtime throw into a Failure, at `place` unless it has one
// of its own. Anything else goes through.
void blaming(const syntax::Span& place, FunctionRef<void()> work);

}  // namespace primrec::driver
