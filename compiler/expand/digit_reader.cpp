#include "compiler/expand/digit_reader.h"

#include "compiler/expand/digit_forms.h"
#include "compiler/expand/digit_rules.h"
#include "compiler/expand/shorthand.h"
#include "runtime/real/normalise.h"
#include "runtime/real/sequence_leaf.h"
#include "runtime/series/kernels.h"
#include "runtime/support/stack.h"

namespace primrec::expand {
namespace {

// The nearest partial sum after the nudge. The guard bits double until the whole approximation rounds one
// way, or until they pass the runtime's, which reach 128 bits beyond the position's block.
Expr by_rounding(Approximator& approximator, const Expr& number, const Expr& count) {
  const Expr round = ir::fresh_variable(Type::nat), bits = count + power_of_two(round + constant(2));
  const Approximation near = approximator.approximate(number, bits);
  const Expr error = power_of_two(make(Op::monus, {near.precision, bits}));
  const auto rounded = [&](const Expr& middle) {
    return approximator.workbench().call(
        "nudged_nearest", {near.precision, middle, count, constant(runtime::real::nudge_numerator)});
  };
  const Expr above = rounded(near.middle + error);
  return ir::component(
      ir::close({.count = make(Op::bitlength, {count + constant(runtime::real::fresh_guard)}),
                 .index = round,
                 .state = {ir::fresh_variable(Type::integer)},
                 .start = {constant(0)},
                 .next = {above},
                 .stop = make(Op::equal, {rounded(near.middle - error), above}),
                 .origin = {}}),
      0);
}

// The paper's theorem: q(max(C(1), ..., C(count + 2))), rounded.
Expr by_theorem(const Expr& limit, const Expr& count) {
  const Expr& modulus = limit.operands().back();
  const Expr index = iterate(count + constant(2), Type::nat, [&](const Expr& bits, const Expr& most) {
    return make(Op::maximum, {most, call_closure(modulus, bits + constant(1))});
  });
  const Expr element = applies(limit, kernels::real_limit)
                           ? call_closure(limit[0], index)
                           : iterate(index, Type::rational, [&](const Expr& k, const Expr& total) {
                               return total + call_closure(limit[1], limit[0] + k);
                             });
  return quotient(scaled(element, count + constant(1)) + constant(1), constant(2));
}

// The digit after those of the theorem steps towards the rounded ones.
Expr sum_of_limit(Approximator& approximator, const Expr& limit, const Expr& count) {
  const Expr last_fixed = constant(runtime::real::SequenceLeaf::fixed_digits),
             joint = last_fixed + constant(1);
  const Expr fixed = by_theorem(limit, make(Op::minimum, {count, last_fixed}));
  const Expr rounded = by_rounding(approximator, limit, count), doubled = constant(2) * fixed;
  return ir::choose(
      make(Op::less, {count, joint}), fixed,
      ir::choose(make(Op::equal, {count, joint}), doubled + make(Op::sign, {rounded - doubled}), rounded));
}

}  // namespace

Expr read_scaled_sum(Approximator& approximator, const Expr& number, const Expr& count) {
  if (is_always_rounded(number)) return by_rounding(approximator, number, count);
  Workbench& workbench = approximator.workbench();
  if (const std::optional<Expr> form = digit_form(workbench, number)) return scaled_sum(*form, count);
  const auto of = [&](const Expr& part) {
    return with_stack([&] { return read_scaled_sum(approximator, part, count); });
  };
  const Expr node = workbench.unfolded(number);
  if (node != number) return of(node);
  if (node.is(Op::choose)) return ir::choose(node[0], of(node[1]), of(node[2]));
  if (applies(node, kernels::real_negate)) return constant(0) - of(node[0]);
  if (applies(node, kernels::real_limit, kernels::series_with_modulus))
    return sum_of_limit(approximator, node, count);
  if (applies(node, kernels::real_power, kernels::real_root) && is_exact(node[1].type()))
    return ir::choose(make(Op::equal, {node[1], constant(1)}), of(node[0]),
                      by_rounding(approximator, node, count));
  throw Refusal{
      "it reads the digits of a real whose form, and so whose expansion, is known only when it runs; "
      "1 * x has the same value as x, and always has the same kind of digits"};
}

Expr read_digit(Approximator& approximator, const Expr& number, const Expr& position) {
  if (const std::optional<Expr> form = digit_form(approximator.workbench(), number))
    return digit_of_form(*form, position);
  const Expr previous = make(Op::monus, {position, constant(1)});
  return iterate(constant(2), Type::integer, [&](const Expr& step, const Expr& before) {
    return read_scaled_sum(approximator, number, previous + step) - constant(2) * before;
  });
}

}  // namespace primrec::expand
