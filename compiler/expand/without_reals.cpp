#include <algorithm>

#include "compiler/expand/stages.h"
#include "compiler/expand/translator.h"
#include "compiler/series/passes.h"
#include "runtime/generalised/kernels.h"
#include "runtime/real/kernels.h"
#include "runtime/series/kernels.h"
#include "runtime/support/stack.h"

namespace primrec::expand {
namespace {

using ir::constant;
using ir::Expr;
using ir::make;
using ir::Op;
using ir::Type;
namespace kernels = runtime::kernels;

bool applies(const Expr& node, const runtime::Kernel& kernel) {
  return node.is(Op::kernel) && &node.kernel() == &kernel;
}

Expr call_closure(const Expr& closure, const Expr& argument) {
  std::vector<Expr> arguments = {argument};
  arguments.insert(arguments.end(), closure.operands().begin(), closure.operands().end());
  return ir::call(closure.function(), std::move(arguments));
}

bool is_closed(const Expr& node) { return !node.has(ir::has_parameter) && node.variable_mask() == 0; }

Expr power_of_two(const Expr& exponent) { return make(Op::power, {constant(2), exponent}); }

Expr iterate(const Expr& count, const Expr& start,
             FunctionRef<Expr(const Expr& index, const Expr& state)> step) {
  const Expr index = ir::fresh_variable(Type::nat), state = ir::fresh_variable(Type::integer);
  return ir::component(ir::close({count, index, {state}, {start}, {step(index, state)}, {}, 0, {}}), 0);
}

Expr negated(const Expr& form) {
  ir::Binder digit = ir::open_binder(form[1]);
  digit.body = ir::choose(digit.body, constant(1) + make(Op::equal, {digit.body, constant(1)}), constant(0));
  return ir::apply(kernels::real_sprcn, {constant(0) - form[0], ir::close_closure(digit)});
}

// The leaves are first written as exact expressions in `frame_`, which then translate like any other.
class WithoutReals final : public Translator {
 public:
  WithoutReals(Definitions& definitions, optimize::Optimizer& optimizer)
      : Translator(definitions), optimizer_(optimizer) {}

 private:
  Type representation(Type type) const override { return type == Type::real ? Type::nat : type; }

  Expr convert(const Expr& value, Type from, Type to) override {
    return to == Type::real && from != Type::real ? call("real_exact", {extra(), value}) : value;
  }

  bool takes_extra(const ir::Function& function) override {
    return function.result().type() == Type::real ||
           std::ranges::count(function.parameters(), Type::real) != 0;
  }

  // A tail bound is proved for known arguments only.
  bool should_inline(const Expr& call) override {
    if (call.type() != Type::real || call.operands().empty() || !is_closed(call)) return false;
    const auto lacks_modulus = [](const Expr& node) {
      return applies(node, kernels::series_without_modulus);
    };
    return std::ranges::any_of(ir::post_order(call.function().results()), lacks_modulus);
  }

  Expr operation(const Expr& node) override {
    if (node == frame_) return extra();
    if (!node.is(Op::kernel)) return unchanged(node);
    if (applies(node, kernels::real_digit) || applies(node, kernels::rcn_digit))
      return translate(digit(readable(node[0]), node[1]));
    if (applies(node, kernels::real_approx) || applies(node, kernels::rcn_approx))
      return translate(make(Op::divide, {scaled_sum(readable(node[0]), node[1]), power_of_two(node[1])}));
    if (node.type() != Type::real)
      throw Refusal{
          node.type() == Type::object
              ? "an NGCN or a GCN is a sequence of rationals, which no term on naturals can stand for"
              : "comparing reals, or rounding one, is not primitive recursive"};
    if (applies(node, kernels::real_prcn) || applies(node, kernels::real_sprcn))
      return leaf(scaled_sum(node, precision()), 1);
    if (applies(node, kernels::real_limit))
      return leaf(scaled(call_closure(node[0], call_closure(node[1], precision())), precision()), 2);
    if (series::is_series(node)) return series_leaf(node);
    if (applies(node, kernels::real_algebraic)) return algebraic_leaf(node);
    if (applies(node, kernels::real_root))
      return call("real_root", {translate(node[0], Type::real), translate(node[1])});
    if (applies(node, kernels::real_power) && node[1].type() != Type::real)
      return exact_power(translate(node[0], Type::real), translate(node[1]));
    std::vector<Expr> operands;
    for (const Expr& operand : node.operands()) operands.push_back(translate(operand, Type::real));
    return call(node.kernel().name, std::move(operands));
  }

  Expr precision() { return call("nat_first", {frame_}); }
  static Expr scaled(const Expr& exact, const Expr& bits) {
    return make(Op::floor, {exact * power_of_two(bits)});
  }

  Expr leaf(const Expr& middle, std::int64_t radius, const Expr& sure = constant(1)) {
    return call("real_scaled", {extra(), translate(middle), constant(radius), translate(sure)});
  }

  Expr exact_power(const Expr& base, const Expr& exponent) {
    if (exponent.is_integer()) return call("real_whole_power", {base, exponent});
    return call("real_fractional_power",
                {base, make(Op::numerator, {exponent}), make(Op::denominator, {exponent})});
  }

  static Expr readable(const Expr& number) {
    if (const auto form = digit_form(number)) return *form;
    throw Refusal{"it reads the digits of a computed real, and the term for that real may have other digits"};
  }

  Expr digit(const Expr& form, const Expr& position) {
    const Expr code = call_closure(form[1], position);
    return ir::choose(position, call("digit_value", {code}), constant(0));
  }

  // The partial sum times 2^count.
  Expr scaled_sum(const Expr& form, const Expr& count) {
    return iterate(count, form[0], [&](const Expr& index, const Expr& sum) {
      return constant(2) * sum + digit(form, index + constant(1));
    });
  }

  Expr terms_needed(const Expr& node) {
    if (applies(node, kernels::series_with_modulus)) return call_closure(node[2], precision());
    const Expr derived = is_closed(node) ? optimizer_.optimize(ir::function({}, {node})).result() : node;
    if (const auto modulus = is_closed(node) && series::is_series(derived)
                                 ? series::proved_modulus(derived, precision())
                                 : std::nullopt)
      return *modulus;
    throw Refusal{"a series with parameters needs a modulus: write series(k: term, e: count)"};
  }

  // In fixed point, with enough guard bits for a rounding in each term. The tail is one unit more.
  Expr series_leaf(const Expr& node) {
    const Expr count = terms_needed(node), guard = make(Op::bitlength, {count});
    const Expr sum = iterate(count, constant(0), [&](const Expr& index, const Expr& total) {
      return total + scaled(call_closure(node[1], node[0] + index), precision() + guard);
    });
    return leaf(make(Op::quotient, {sum, power_of_two(guard)}), 3);
  }

  // By bisection, which is sure if the polynomial changes sign.
  Expr algebraic_leaf(const Expr& node) {
    const Expr &low = node[2], width = node[3] - low, at_low = call_closure(node[0], low);
    const auto point = [&](const Expr& part, const Expr& halvings) {
      return low + width * make(Op::divide, {part, power_of_two(halvings)});
    };
    const Expr halvings = precision() + make(Op::bitlength, {make(Op::absolute, {make(Op::floor, {width})})});
    const Expr part = iterate(halvings, constant(0), [&](const Expr& index, const Expr& below) {
      const Expr at_middle =
          call_closure(node[0], point(constant(2) * below + constant(1), index + constant(1)));
      return constant(2) * below + make(Op::less, {constant(0), at_middle * at_low});
    });
    const Expr keeps_sign = make(Op::less, {constant(0), at_low * call_closure(node[0], node[3])});
    return leaf(scaled(point(part, halvings), precision()), 2, ir::is_zero(keeps_sign));
  }

  optimize::Optimizer& optimizer_;
  const Expr frame_ = ir::fresh_variable(Type::nat);
};

}  // namespace

std::optional<Expr> digit_form(const Expr& number) {
  Expr node = number;
  while ((node.is(Op::global) || node.is(Op::call)) && !node.has(ir::may_diverge))
    node = ir::instantiate(node.function(), node.operands()).front();
  if (applies(node, kernels::real_negate)) {
    const std::optional<Expr> form = with_stack([&] { return digit_form(node[0]); });
    return form ? std::optional(negated(*form)) : std::nullopt;
  }
  const bool is_form = applies(node, kernels::real_prcn) || applies(node, kernels::real_sprcn) ||
                       applies(node, kernels::rcn_make);
  return is_form ? std::optional(node) : std::nullopt;
}

ir::Function without_reals(Definitions& definitions, optimize::Optimizer& optimizer,
                           const ir::Function& function) {
  return WithoutReals(definitions, optimizer).function(function);
}

}  // namespace primrec::expand
