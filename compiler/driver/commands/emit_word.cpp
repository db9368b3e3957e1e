#include "compiler/driver/commands/emit_word.h"

#include "compiler/words/flatten.h"
#include "compiler/words/word.h"
#include "runtime/real/expansion.h"

namespace primrec::driver {

std::string emit_word(Workspace& workspace, const check::Definition& number) {
  if (number.is_function || number.type > check::Type::real)
    throw runtime::Error(runtime::Failure::program, "only a PRCN or an SPRCN has a word");
  const std::optional<words::Term> digits = words::flatten_digits(number);
  if (!digits)
    throw runtime::Error(runtime::Failure::program, "the digits of this number are not given by a pure term");
  const Number value = workspace.evaluate(number, {});
  runtime::Value part;
  workspace.statement({}, [&](runtime::Context& context) {
    part = runtime::integer_part(context, Workspace::state_of(value).value);
  });
  return words::write_word(part, *digits, number.type != check::Type::prcn);
}

}  // namespace primrec::driver
