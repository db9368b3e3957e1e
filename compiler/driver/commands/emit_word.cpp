#include "compiler/driver/commands/emit_word.h"

#include "compiler/expand/expand.h"
#include "compiler/words/flatten.h"
#include "compiler/words/word.h"
#include "runtime/real/expansion.h"

namespace primrec::driver {
namespace {

// The same number as a digit form over a pure term.
check::DefinitionPtr expanded(runtime::Context& context, Workspace& workspace,
                              const check::Definition& number) {
  const std::string text = expand::pure_terms(context, workspace.optimizer(), number);
  return statements_of(check::Environment().load(syntax::make_source("<terms>", text))).back().value;
}

}  // namespace

std::string emit_word(Workspace& workspace, const check::Definition& number) {
  if (number.is_function || number.type > check::Type::real || (number.facts & check::searches) != 0)
    throw runtime::Error(runtime::Failure::program, "only a PRCN or an SPRCN has a word");
  std::string word;
  workspace.statement({}, [&](runtime::Context& context) {
    std::optional<words::Term> digits = words::flatten_digits(number);
    const check::DefinitionPtr pure = digits ? nullptr : expanded(context, workspace, number);
    if (pure) digits = words::flatten_digits(*pure);
    const Number value = workspace.evaluate(pure ? *pure : number, {});
    word = words::write_word(runtime::integer_part(context, Workspace::state_of(value).value), digits.value(),
                             number.type != check::Type::prcn);
  });
  return word;
}

}  // namespace primrec::driver
