#include "compiler/expand/definitions.h"

#include <stdexcept>

#include "compiler/ir/build.h"
#include "compiler/lower/lower.h"

namespace primrec::expand {

Definitions::Definitions() {
  constexpr const char* text =
#include "definitions_text.inc"
      ;
  const check::Checked checked = environment_.load(syntax::make_source("<built-ins>", text));
  if (!checked.ok()) throw std::logic_error(syntax::render(checked.diagnostics.front()));
}

ir::Expr Definitions::call(std::string_view name, std::vector<ir::Expr> arguments) {
  const check::DefinitionPtr definition = environment_.find(name);
  if (!definition) throw Refusal{"the operation " + std::string(name) + " has no definition as a term"};
  return ir::call(lower::lower(*definition), std::move(arguments));
}

}  // namespace primrec::expand
