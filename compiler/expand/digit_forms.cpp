#include "compiler/expand/digit_forms.h"

#include "compiler/expand/shorthand.h"
#include "runtime/generalised/kernels.h"

namespace primrec::expand {
namespace {

// The digit plus 1, which keeps sums of digits among the naturals.
Expr raised_digit(const Expr& form, const Expr& position) {
  const Expr code = call_closure(form[1], position);
  if (!applies(form, kernels::real_sprcn)) return code + constant(1);
  return ir::choose(code, constant(2) * make(Op::equal, {code, constant(1)}), constant(1));
}

Expr signed_form(const Expr& integer, FunctionRef<Expr(const Expr& position)> code) {
  const Expr position = ir::fresh_variable(Type::nat);
  return ir::apply(kernels::real_sprcn, {integer, ir::close_closure({{position}, code(position), {}})});
}

Expr negated(const Expr& form) {
  return signed_form(constant(0) - form[0], [&](const Expr& position) {
    const Expr code = call_closure(form[1], position);
    return ir::choose(code, constant(1) + make(Op::equal, {code, constant(1)}), constant(0));
  });
}

// By the carry-free rule of docs/numbers.md.
Expr sum_of(const Expr& x, const Expr& y) {
  // Three raised digits of each, from `first` on, give the carry before them plus 2. Four give the sum of the
  // first digits and the carry after them, plus 4.
  const auto rounded_window = [&](const Expr& first, const Expr& length) {
    const Expr window = iterate(length, Type::nat, [&](const Expr& index, const Expr& total) {
      return constant(2) * total + raised_digit(x, first + index) + raised_digit(y, first + index);
    });
    return quotient(window + constant(6), constant(8));
  };
  return signed_form(
      x[0] + y[0] + rounded_window(constant(1), constant(3)) - constant(2), [&](const Expr& position) {
        return code_of_step([&](const Expr& step) { return rounded_window(position, step + constant(3)); });
      });
}

// What `form_of` gives for the number under any negations, with their sign.
std::optional<Expr> through_negations(Workbench& workbench, const Expr& number,
                                      FunctionRef<std::optional<Expr>(const Expr&)> form_of) {
  Expr node = workbench.unfolded(number);
  bool is_negated = false;
  for (; applies(node, kernels::real_negate); is_negated = !is_negated) node = workbench.unfolded(node[0]);
  const std::optional<Expr> form = form_of(node);
  return form && is_negated ? negated(*form) : form;
}

constexpr auto written_form = [](const Expr& node) -> std::optional<Expr> {
  if (!applies(node, kernels::real_prcn, kernels::real_sprcn, kernels::rcn_make)) return std::nullopt;
  return node;
};

}  // namespace

std::optional<Expr> digit_form(Workbench& workbench, const Expr& number) {
  return through_negations(workbench, number, [&](const Expr& node) -> std::optional<Expr> {
    if (!applies(node, kernels::real_add, kernels::real_subtract)) return written_form(node);
    const std::optional<Expr> left = through_negations(workbench, node[0], written_form);
    const std::optional<Expr> right = through_negations(workbench, node[1], written_form);
    if (!left || !right) return std::nullopt;
    return sum_of(*left, applies(node, kernels::real_add) ? *right : negated(*right));
  });
}

Expr digit_of_form(const Expr& form, const Expr& position) {
  return applies(form, kernels::real_sprcn) ? raised_digit(form, position) - constant(1)
                                            : call_closure(form[1], position);
}

Expr scaled_sum(const Expr& form, const Expr& count) {
  const Expr raised = iterate(count, Type::nat, [&](const Expr& index, const Expr& sum) {
    return constant(2) * sum + raised_digit(form, index + constant(1));
  });
  const Expr one = power_of_two(count);
  return form[0] * one + (raised + constant(1)) - one;
}

// Modulo 4, the digits 0, 1 and -1 are 0, 1 and 3, which are codes for them, and -2 r(0) is 2 r(0).
Expr code_of_step(FunctionRef<Expr(const Expr&)> r) {
  return iterate(constant(2), Type::nat, [&](const Expr& step, const Expr& before) {
    return make(Op::remainder,
                {constant(2) * before + make(Op::remainder, {r(step), constant(4)}), constant(4)});
  });
}

}  // namespace primrec::expand
