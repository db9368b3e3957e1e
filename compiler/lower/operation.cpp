#include "compiler/lower/operation.h"

#include <algorithm>

#include "compiler/ir/build.h"
#include "compiler/lower/generalised.h"
#include "runtime/real/kernels.h"

namespace primrec::lower {
namespace {

using check::Builtin;
using ir::Expr;
using ir::Op;
namespace kernels = runtime::kernels;

// The built-ins that are one operation on exact values, one kernel on reals, or both.
struct Direct {
  Builtin builtin;
  std::optional<Op> exact;
  const runtime::Kernel* real = nullptr;
};

constexpr Direct direct[] = {
    {Builtin::add, Op::add, &kernels::real_add},
    {Builtin::subtract, Op::subtract, &kernels::real_subtract},
    {Builtin::multiply, Op::multiply, &kernels::real_multiply},
    {Builtin::divide, Op::divide, &kernels::real_divide},
    {Builtin::quotient, Op::quotient},
    {Builtin::remainder, Op::remainder},
    {Builtin::power, Op::power, &kernels::real_power},
    {Builtin::negate, {}, &kernels::real_negate},
    {Builtin::monus, Op::monus},
    {Builtin::min, Op::minimum, &kernels::real_min},
    {Builtin::max, Op::maximum, &kernels::real_max},
    {Builtin::abs, Op::absolute, &kernels::real_abs},
    {Builtin::sign, Op::sign, &kernels::real_sign},
    {Builtin::floor, Op::floor, &kernels::real_floor},
    {Builtin::ceil, {}, &kernels::real_ceil},
    {Builtin::gcd, Op::gcd},
    {Builtin::isqrt, Op::isqrt},
    {Builtin::iroot, Op::iroot},
    {Builtin::ilog, Op::ilog},
    {Builtin::bitlength, Op::bitlength},
    {Builtin::bit, Op::bit},
    {Builtin::popcount, Op::popcount},
    {Builtin::fact, Op::factorial},
    {Builtin::binomial, Op::binomial},
    {Builtin::isprime, Op::isprime},
    {Builtin::sqrt, {}, &kernels::real_sqrt},
    {Builtin::root, {}, &kernels::real_root},
    {Builtin::exp, {}, &kernels::real_exp},
    {Builtin::log, {}, &kernels::real_log},
    {Builtin::sin, {}, &kernels::real_sin},
    {Builtin::cos, {}, &kernels::real_cos},
    {Builtin::tan, {}, &kernels::real_tan},
    {Builtin::asin, {}, &kernels::real_asin},
    {Builtin::acos, {}, &kernels::real_acos},
    {Builtin::atan, {}, &kernels::real_atan},
    {Builtin::sinh, {}, &kernels::real_sinh},
    {Builtin::cosh, {}, &kernels::real_cosh},
    {Builtin::tanh, {}, &kernels::real_tanh},
    {Builtin::asinh, {}, &kernels::real_asinh},
    {Builtin::acosh, {}, &kernels::real_acosh},
    {Builtin::atanh, {}, &kernels::real_atanh},
    {Builtin::digit, {}, &kernels::real_digit},
    {Builtin::approx, {}, &kernels::real_approx},
};

const Direct& direct_form(Builtin builtin) { return *std::ranges::find(direct, builtin, &Direct::builtin); }

Expr comparison(Builtin builtin, const Expr& a, const Expr& b) {
  switch (builtin) {
    case Builtin::equal: return ir::make(Op::equal, {a, b});
    case Builtin::not_equal: return ir::is_zero(ir::make(Op::equal, {a, b}));
    case Builtin::less: return ir::make(Op::less, {a, b});
    case Builtin::greater: return ir::make(Op::less, {b, a});
    case Builtin::less_equal: return ir::is_zero(ir::make(Op::less, {b, a}));
    default: return ir::is_zero(ir::make(Op::less, {a, b}));
  }
}

Expr negated(const Expr& exact) {
  const bool is_small = exact.is(Op::constant) && exact.value().is_small();
  return is_small ? ir::constant(-exact.value().small()) : ir::constant(0) - exact;
}

Expr on_exact(Builtin builtin, std::vector<Expr> operands) {
  if (is_comparison(builtin)) return comparison(builtin, operands[0], operands[1]);
  const Expr& first = operands[0];
  switch (builtin) {
    case Builtin::logical_not: return ir::is_zero(first);
    case Builtin::negate: return negated(first);
    case Builtin::ceil: return first.is_integer() ? first : negated(ir::make(Op::floor, {negated(first)}));
    default: return ir::make(*direct_form(builtin).exact, std::move(operands));
  }
}

Expr on_reals(Builtin builtin, check::Type result, std::vector<Expr> operands) {
  if (is_comparison(builtin))
    return comparison(builtin, ir::apply(kernels::real_compare, std::move(operands)), ir::constant(0));
  if (builtin == Builtin::real) return operands[0];
  if (builtin == Builtin::monus)
    return ir::apply(kernels::real_max,
                     {ir::apply(kernels::real_subtract, std::move(operands)), ir::constant(0)});
  return ir::apply(*direct_form(builtin).real, std::move(operands),
                   result == check::Type::nat ? std::optional(ir::Type::nat) : std::nullopt);
}

}  // namespace

Expr lower_operation(Operation operation, const syntax::Span& span) {
  const Builtin builtin = operation.builtin;
  const check::Type widest = std::max({operation.result, operation.types[0], operation.types[1]});
  if (widest > check::Type::real) return lower_generalised(std::move(operation), span);
  if (is_exact(widest) && builtin != Builtin::digit && builtin != Builtin::approx)
    return on_exact(builtin, std::move(operation.operands));
  return on_reals(builtin, operation.result, std::move(operation.operands));
}

}  // namespace primrec::lower
