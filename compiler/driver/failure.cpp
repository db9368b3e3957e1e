#include "compiler/driver/failure.h"

#include <algorithm>
#include <new>

#include "compiler/syntax/refusal.h"
#include "compiler/syntax/source.h"
#include "runtime/support/error.h"

namespace primrec::driver {
namespace {

Error::Kind kind_of(runtime::Failure failure) {
  switch (failure) {
    case runtime::Failure::program: return Error::Kind::program;
    case runtime::Failure::undecided: return Error::Kind::undecided;
    case runtime::Failure::interrupted: return Error::Kind::interrupted;
    default: return Error::Kind::limit;
  }
}

Error::Kind kind_of(syntax::Cause cause) {
  if (cause == syntax::Cause::unreadable_file) return Error::Kind::file;
  return cause == syntax::Cause::limit ? Error::Kind::limit : Error::Kind::program;
}

}  // namespace

Failure::Failure(Kind kind, std::vector<syntax::Diagnostic>&& diagnostics)
    : Error(kind, render_all(diagnostics, false)), diagnostics_(std::move(diagnostics)) {}

Failure::Failure(Kind kind, const syntax::Span& place, const std::string& message)
    : Failure(kind, std::vector{syntax::Diagnostic{place, message}}) {}

Failure::Failure(std::vector<syntax::Diagnostic> diagnostics)
    : Failure(kind_of(diagnostics.front().cause), std::move(diagnostics)) {}

std::string render_all(const std::vector<syntax::Diagnostic>& diagnostics, bool colour) {
  const std::size_t shown = std::min<std::size_t>(diagnostics.size(), 50);
  std::string text;
  for (std::size_t i = 0; i < shown; ++i) text += syntax::render(diagnostics[i], colour);
  if (shown < diagnostics.size()) return text + "and " + std::to_string(diagnostics.size() - shown) + " more";
  text.pop_back();
  return text;
}

void blaming(const syntax::Span& place, FunctionRef<void()> work) {
  try {
    work();
  } catch (const runtime::Error& error) {
    throw Failure(kind_of(error.failure()), place, error.what());
  } catch (const syntax::CompileError& error) {
    throw Failure(Error::Kind::program, error.span.source ? error.span : place, error.what());
  } catch (const syntax::Refusal& refusal) {
    throw Failure({refusal.diagnostic});
  } catch (const syntax::FileError& error) {
    throw Failure(error.too_large ? Error::Kind::limit : Error::Kind::file, place, error.what());
  } catch (const std::bad_alloc&) {
    throw Failure(Error::Kind::limit, place, "the machine is out of memory");
  }
}

}  // namespace primrec::driver
