#include "runtime/real/kernels.h"

#include "runtime/exact/arithmetic.h"
#include "runtime/real/algebraic.h"
#include "runtime/real/build.h"
#include "runtime/real/decide.h"
#include "runtime/real/digit_leaf.h"
#include "runtime/real/expansion.h"
#include "runtime/real/sequence_leaf.h"
#include "runtime/support/stack.h"

namespace primrec::runtime::kernels {
namespace {

using real::Operation;

template <Operation operation>
Value unary(Context& context, Arguments operands) {
  return real::transform(context, operation, operands[0]);
}

template <Operation operation>
Value binary(Context& context, Arguments operands) {
  return real::combine(context, operation, operands[0], operands[1]);
}

template <bool is_signed>
Value digit_form(Context& context, Arguments operands) {
  return real::make_leaf(context, make<real::DigitLeaf>(operands[0], operands[1], is_signed));
}

// One that does not fit is refused later, like any other that is too large.
std::uint64_t saturated(const Value& natural) { return to_unsigned(natural).value_or(unlimited); }

Value limit_form(Context& context, Arguments operands) {
  return limit_of(context, real::sequence_of_closures(operands[0], operands[1]));
}

Value algebraic_form(Context& context, Arguments operands) {
  const real::Polynomial polynomial =
      real::interpolate(context, operands[0].as<Closure>(), saturated(operands[1]));
  return real::isolated_root(context, polynomial, operands[2], operands[3]);
}

// A definition may read another number, and that one's a third, to any depth.
Value read_digit(Context& context, Arguments operands) {
  return with_stack([&] { return digit_at(context, operands[0], saturated(operands[1])); });
}

Value read_partial_sum(Context& context, Arguments operands) {
  return with_stack([&] { return partial_sum(context, operands[0], saturated(operands[1])); });
}

Value decide_order(Context& context, Arguments operands) {
  if (operands[0].is_exact() && operands[1].is_exact())
    return sign(compare(context, operands[0], operands[1]));
  const Value difference = real::combine(context, Operation::subtract, operands[0], operands[1]);
  return real::sign_of(context, difference, "the two numbers may be equal");
}

Value decide_sign(Context& context, Arguments operands) {
  return real::sign_of(context, operands[0], "the number may be zero");
}

Value decide_floor(Context& context, Arguments operands) { return real::floor_of(context, operands[0]); }

Value decide_ceiling(Context& context, Arguments operands) {
  return negate(context, real::floor_of(context, real::transform(context, Operation::negate, operands[0])));
}

}  // namespace

PRIMREC_DEFINE_KERNEL(real_prcn, real, total, digit_form<false>);
PRIMREC_DEFINE_KERNEL(real_sprcn, real, total, digit_form<true>);
PRIMREC_DEFINE_KERNEL(real_limit, real, total, limit_form);
PRIMREC_DEFINE_KERNEL(real_algebraic, real, may_fail, algebraic_form);

PRIMREC_DEFINE_KERNEL(real_add, real, total, binary<Operation::add>);
PRIMREC_DEFINE_KERNEL(real_subtract, real, total, binary<Operation::subtract>);
PRIMREC_DEFINE_KERNEL(real_multiply, real, total, binary<Operation::multiply>);
PRIMREC_DEFINE_KERNEL(real_divide, real, may_fail, binary<Operation::divide>);
PRIMREC_DEFINE_KERNEL(real_power, real, may_fail, binary<Operation::power>);
PRIMREC_DEFINE_KERNEL(real_min, real, total, binary<Operation::min>);
PRIMREC_DEFINE_KERNEL(real_max, real, total, binary<Operation::max>);
PRIMREC_DEFINE_KERNEL(real_root, real, may_fail, binary<Operation::root>);

PRIMREC_DEFINE_KERNEL(real_negate, real, total, unary<Operation::negate>);
PRIMREC_DEFINE_KERNEL(real_abs, real, total, unary<Operation::abs>);
PRIMREC_DEFINE_KERNEL(real_sqrt, real, may_fail, unary<Operation::sqrt>);
PRIMREC_DEFINE_KERNEL(real_exp, real, total, unary<Operation::exp>);
PRIMREC_DEFINE_KERNEL(real_log, real, may_fail, unary<Operation::log>);
PRIMREC_DEFINE_KERNEL(real_sin, real, total, unary<Operation::sin>);
PRIMREC_DEFINE_KERNEL(real_cos, real, total, unary<Operation::cos>);
PRIMREC_DEFINE_KERNEL(real_tan, real, total, unary<Operation::tan>);
PRIMREC_DEFINE_KERNEL(real_asin, real, may_fail, unary<Operation::asin>);
PRIMREC_DEFINE_KERNEL(real_acos, real, may_fail, unary<Operation::acos>);
PRIMREC_DEFINE_KERNEL(real_atan, real, total, unary<Operation::atan>);
PRIMREC_DEFINE_KERNEL(real_sinh, real, total, unary<Operation::sinh>);
PRIMREC_DEFINE_KERNEL(real_cosh, real, total, unary<Operation::cosh>);
PRIMREC_DEFINE_KERNEL(real_tanh, real, total, unary<Operation::tanh>);
PRIMREC_DEFINE_KERNEL(real_asinh, real, total, unary<Operation::asinh>);
PRIMREC_DEFINE_KERNEL(real_acosh, real, may_fail, unary<Operation::acosh>);
PRIMREC_DEFINE_KERNEL(real_atanh, real, may_fail, unary<Operation::atanh>);

PRIMREC_DEFINE_KERNEL(real_digit, integer, may_fail, read_digit);
PRIMREC_DEFINE_KERNEL(real_approx, rational, may_fail, read_partial_sum);

PRIMREC_DEFINE_KERNEL(real_compare, integer, may_fail, decide_order);
PRIMREC_DEFINE_KERNEL(real_sign, integer, may_fail, decide_sign);
PRIMREC_DEFINE_KERNEL(real_floor, integer, may_fail, decide_floor);
PRIMREC_DEFINE_KERNEL(real_ceil, integer, may_fail, decide_ceiling);

}  // namespace primrec::runtime::kernels
