#include "compiler/driver/commands/emit_word.h"

#include <fmt/core.h>

#include "compiler/expand/expand.h"
#include "compiler/words/flatten.h"
#include "compiler/words/word.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/real/expansion.h"

namespace primrec::driver {
namespace {

using runtime::Context;
using runtime::Value;

check::DefinitionPtr last_definition_of(const std::string& text) {
  return statements_of(check::Environment().load(syntax::make_source("<terms>", text))).back().value;
}

Value value_of(Workspace& workspace, const check::Definition& number) {
  return Workspace::state_of(workspace.evaluate(number, {})).value;
}

check::DefinitionPtr as_prcn(Context& context, const Value& exact) {
  const Value integer = runtime::floor(context, exact);
  const Value rest = lowest_terms(context, subtract(context, exact, integer));
  const std::string digits = rest.is_zero()
                                 ? "Z"
                                 : fmt::format("i: 2^i * {} // {} % 2", to_text(context, numerator(rest)),
                                               to_text(context, denominator(rest)));
  return last_definition_of(fmt::format("x = prcn({}, {})", to_text(context, integer), digits));
}

std::string word_of_real(Context& context, Workspace& workspace, const check::Definition& real,
                         bool is_signed) {
  const auto word_of = [&](const check::Definition& form, const words::Term& digits) {
    return words::write_word(integer_part(context, value_of(workspace, form)), digits, is_signed);
  };
  if (const std::optional<words::Term> digits = words::flatten_digits(real)) return word_of(real, *digits);
  const check::DefinitionPtr pure =
      last_definition_of(expand::pure_terms(context, workspace.optimizer(), real));
  return word_of(*pure, words::flatten_digits(*pure).value());
}

}  // namespace

std::string emit_word(Workspace& workspace, const check::Definition& number) {
  if (number.is_function || number.type > check::Type::real || (number.facts & check::searches) != 0)
    throw runtime::Error(runtime::Failure::program, "only a PRCN or an SPRCN has a word");
  std::string word;
  workspace.statement({}, [&](Context& context) {
    const Value value = value_of(workspace, number);
    word = word_of_real(context, workspace, value.is_exact() ? *as_prcn(context, value) : number,
                        number.type == check::Type::real);
  });
  return word;
}

}  // namespace primrec::driver
