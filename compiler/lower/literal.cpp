#include "compiler/lower/literal.h"

#include <cstdlib>

#include "compiler/ir/build.h"
#include "compiler/syntax/number.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"

namespace primrec::lower {
namespace {

runtime::Value value_of_digits(runtime::Context& context, const syntax::Number& number) {
  if (number.base == 10) return runtime::from_text(context, number.digits);
  runtime::IntegerResult parsed(context);
  mpz_set_str(parsed, number.digits.c_str(), number.base);
  return parsed.finish();
}

}  // namespace

ir::Expr lower_literal(std::string_view text) {
  constexpr std::int64_t modest_exponent = 10'000;
  const syntax::Number number = syntax::read_number(text).value();
  runtime::Job job({.max_memory = runtime::unlimited});
  runtime::Context context(job);
  const runtime::Value digits = value_of_digits(context, number);
  if (digits.is_zero() || number.exponent == 0) return ir::constant(digits);
  if (std::abs(number.exponent) > modest_exponent + std::ssize(number.digits))
    return ir::constant(digits) * ir::make(ir::Op::power, {ir::constant(10), ir::constant(number.exponent)});
  return ir::constant(runtime::multiply(context, digits, runtime::power(context, 10, number.exponent)));
}

}  // namespace primrec::lower
