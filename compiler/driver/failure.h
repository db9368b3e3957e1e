#pragma once

#include <string>
#include <vector>

#include "compiler/syntax/diagnostic.h"
#include "primrec/primrec.h"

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

Error::Kind kind_of(syntax::Cause cause);
// Without a final newline. Past the first fifty it only counts them.
std::string render_all(const std::vector<syntax::Diagnostic>& diagnostics, bool colour);
// Call in a catch block. It turns what the phases and the runtime throw into a Failure, at `place` unless it
// has one of its own, and lets anything else through.
[[noreturn]] void rethrow_at(const syntax::Span& place);

}  // namespace primrec::driver
