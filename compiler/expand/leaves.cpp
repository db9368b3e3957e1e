#include "compiler/expand/leaves.h"

#include "compiler/expand/digit_forms.h"
#include "compiler/expand/shorthand.h"
#include "runtime/real/polynomial.h"
#include "runtime/series/kernels.h"
#include "runtime/series/sum.h"

namespace primrec::expand {
namespace {

using runtime::Value;

// A tail's slope counts in these parts of a term for each bit.
constexpr std::int64_t slope_parts = 64;

// These take the first index of a series, and a closure that gives its formula. The stages leave a closure as
// it is.
runtime::series::Linear negligible_from(runtime::Context& context, runtime::Arguments series) {
  const Value formula = series[1].as<runtime::Closure>().call(context, {});
  return runtime::series::Sum(series[0], {}, formula).negligible_from(context);
}

Value slope_of_tail(runtime::Context& context, runtime::Arguments series) {
  return add(context, floor(context, multiply(context, negligible_from(context, series).slope, slope_parts)),
             1);
}

Value offset_of_tail(runtime::Context& context, runtime::Arguments series) {
  // One more makes up for the slope's product being rounded down.
  return add(context, subtract(context, negligible_from(context, series).offset, series[0]), 1);
}

constexpr runtime::Kernel tail_slope = {"tail_slope", Type::nat, runtime::Totality::may_fail, slope_of_tail};
constexpr runtime::Kernel tail_offset = {"tail_offset", Type::nat, runtime::Totality::may_fail,
                                         offset_of_tail};

class Leaves {
 public:
  Leaves(Workbench& workbench, const RealCoding& coding, const Expr& precision)
      : workbench_(workbench), coding_(coding), precision_(precision) {}

  std::optional<Leaf> of(const Expr& number) {
    if (applies(number, kernels::real_prcn, kernels::real_sprcn))
      return Leaf{scaled_sum(number, precision_), 1};
    if (applies(number, kernels::real_limit))
      return Leaf{scaled(inline_closure(number[0], call_closure(number[1], precision_)), precision_), 2};
    if (applies(number, kernels::series_with_modulus))
      return series(number, call_closure(number[2], precision_));
    if (applies(number, kernels::series_without_modulus)) return proved_series(number);
    if (applies(number, kernels::real_algebraic)) return algebraic(number);
    return std::nullopt;
  }

 private:
  // The guard bits make the roundings of the terms add up to less than a unit. The tail is another.
  Leaf series(const Expr& number, const Expr& count) const {
    const Expr guard = make(Op::bitlength, {count});
    const Expr sum = iterate(count, Type::integer, [&](const Expr& index, const Expr& total) {
      return total + scaled(inline_closure(number[1], number[0] + index), precision_ + guard);
    });
    return {quotient(sum, power_of_two(guard)), 3};
  }

  Leaf proved_series(const Expr& number) {
    const Expr tail = tail_of(number);
    const auto part = [&](std::string_view name) { return workbench_.folded(workbench_.call(name, {tail})); };
    Leaf leaf = series(
        number, quotient(part("tail_slope") * precision_, constant(slope_parts)) + part("tail_offset"));
    if (!is_closed(number)) leaf.tail = tail;
    return leaf;
  }

  // The runtime proves a tail bound for given arguments. Where they vary, the balls meet them all, and the
  // term gets one bound that suits them all.
  Expr tail_of(const Expr& number) {
    if (!is_closed(number) && !coding_.is_known)
      throw Refusal{
          "the tail bound of a series is proved for known arguments, and here they depend on a parameter; "
          "give the series a modulus, as in series(k: term, e: count)"};
    if (!is_closed(number) && !coding_.is_ball) return coding_.tail;
    const Expr formula = workbench_.optimized(number).operands().back();
    const std::vector<Expr> operands = {number[0], closure_of(formula)};
    return workbench_.folded(
        workbench_.call("nat_pair", {ir::apply(tail_slope, operands), ir::apply(tail_offset, operands)}));
  }

  // By bisection, which holds if the polynomial changes sign.
  Leaf algebraic(const Expr& number) {
    const Expr &low = number[2], width = number[3] - low, polynomial = bisected_polynomial(number);
    const auto is_beside_low = [&](const Expr& x) { return has_one_sign(polynomial, low, x); };
    const auto point = [&](const Expr& part, const Expr& halvings) {
      return low + width * make(Op::divide, {part, power_of_two(halvings)});
    };
    const Expr halvings = precision_ + make(Op::bitlength, {make(Op::floor, {width})});
    const Expr part = iterate(halvings, Type::nat, [&](const Expr& index, const Expr& below) {
      return constant(2) * below +
             is_beside_low(point(constant(2) * below + constant(1), index + constant(1)));
    });
    return {scaled(point(part, halvings), precision_), 2, ir::is_zero(is_beside_low(number[3]))};
  }

  static Expr has_one_sign(const Expr& polynomial, const Expr& x, const Expr& y) {
    return make(Op::less, {constant(0), call_closure(polynomial, x) * call_closure(polynomial, y)});
  }

  // A polynomial keeps its sign at a root of even order, but its square-free part does not.
  Expr bisected_polynomial(const Expr& number) {
    if (!is_closed(number) || workbench_.value_of(has_one_sign(number[0], number[2], number[3])).is_zero())
      return number[0];
    runtime::Context& context = workbench_.context();
    const Value given = workbench_.value_of(number[0]);
    const auto degree = static_cast<std::uint64_t>(workbench_.value_of(number[1]).small());
    const runtime::real::Polynomial coefficients = runtime::real::square_free(
        context, runtime::real::interpolate(context, given.as<runtime::Closure>(), degree));
    const Expr x = ir::fresh_variable(Type::rational);
    Expr value = constant(0);
    for (std::size_t power = coefficients.size(); power-- > 0;)
      value = value * x + constant(coefficients[power]);
    return ir::close_closure({{x}, value, {"square_free", {}}});
  }

  Workbench& workbench_;
  const RealCoding& coding_;
  const Expr& precision_;
};

}  // namespace

std::optional<Leaf> leaf_of(Workbench& workbench, const RealCoding& coding, const Expr& number,
                            const Expr& precision) {
  return Leaves(workbench, coding, precision).of(number);
}

}  // namespace primrec::expand
