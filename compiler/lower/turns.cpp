#include "compiler/lower/turns.h"

#include <algorithm>
#include <unordered_set>

#include "compiler/ir/build.h"
#include "compiler/ir/loop.h"
#include "runtime/generalised/kernels.h"
#include "runtime/support/stack.h"

namespace primrec::lower {
namespace {

using ir::Expr;
using ir::Op;
using CountedFunctions = std::unordered_map<ir::Function, ir::Function>;
namespace kernels = runtime::kernels;

bool calls_search(const Expr& node) {
  return (node.is(Op::call) || node.is(Op::global)) && node.function().has(ir::may_diverge);
}

bool reads_rcn(const Expr& node) {
  return node.is(Op::kernel) &&
         (&node.kernel() == &kernels::rcn_digit || &node.kernel() == &kernels::rcn_approx);
}

// Follows one function body in the order of evaluation, and builds the fuel that is left at each point. The
// program's own values are used only where fuel is left after their searches, which proves that they come.
class Counter {
 public:
  explicit Counter(CountedFunctions& counted) : counted_(counted) {}

  Expr left_after(const Expr& node, const Expr& fuel) {
    if (!node.has(ir::may_diverge) || is_paid(node)) return fuel;
    Expr left = with_stack([&] { return pay(node, fuel); });
    paid_[branches_.back()].insert(node);
    return left;
  }

 private:
  static Expr zero() { return ir::constant(0); }
  static Expr if_any(const Expr& fuel, const Expr& left) { return ir::choose(fuel, left, zero()); }

  // A value that is used twice is computed once.
  bool is_paid(const Expr& node) {
    return std::ranges::any_of(branches_, [&](const Expr& branch) { return paid_[branch].contains(node); });
  }

  Expr left_after_all(std::span<const Expr> nodes, Expr fuel) {
    for (const Expr& node : nodes) fuel = left_after(node, fuel);
    return fuel;
  }

  // For nodes that are evaluated only if `condition` holds. What they pay for is paid only then.
  Expr left_within(const Expr& condition, std::span<const Expr> nodes, const Expr& fuel) {
    branches_.push_back(if_any(condition, branches_.back()));
    Expr left = left_after_all(nodes, fuel);
    branches_.pop_back();
    return left;
  }

  Expr pay(const Expr& node, const Expr& fuel) {
    if (has_place(node)) return pay(node[1], fuel);
    if (node.is(Op::choose)) return pay_choice(node, fuel);
    if (node.is(Op::search)) return pay_search(ir::open_binder(node), fuel);
    if (node.is(Op::fold)) return pay_fold(ir::open_fold(node), fuel);
    Expr left = left_after_all(node.operands(), fuel);
    if (reads_rcn(node)) return pay_digits(node, left);
    if (!calls_search(node)) return left;
    std::vector<Expr> arguments(node.operands().begin(), node.operands().end());
    arguments.push_back(left);
    return if_any(left, ir::call(counted(node.function()), std::move(arguments)));
  }

  Expr pay_choice(const Expr& choice, const Expr& fuel) {
    const Expr left = left_after(choice[0], fuel);
    const Expr then = left_within(choice[0], choice.operands().subspan(1, 1), left);
    const Expr otherwise = left_within(ir::is_zero(choice[0]), choice.operands().subspan(2), left);
    return then == otherwise ? then : if_any(left, ir::choose(choice[0], then, otherwise));
  }

  // Each candidate costs 1, so the fuel bounds the loop.
  Expr pay_search(const ir::Binder& search, const Expr& fuel) {
    const Expr index = search.variables[0];
    const Expr before = ir::fresh_variable(ir::Type::nat);
    const Expr left = left_within(index, {&search.body, 1}, ir::make(Op::monus, {before, ir::constant(1)}));
    return ir::component(ir::close({.count = fuel,
                                    .index = index,
                                    .state = {before},
                                    .start = {fuel},
                                    .next = {left},
                                    .stop = ir::choose(left, search.body, ir::constant(1)),
                                    .origin = search.origin}),
                         0);
  }

  // The same loop, with the fuel as one more state.
  Expr pay_fold(ir::Loop loop, const Expr& fuel) {
    Expr at_start = left_after_all(loop.start, left_after(loop.count, fuel));
    std::vector<Expr> body = loop.next;
    body.push_back(loop.stop);
    const Expr before = ir::fresh_variable(ir::Type::nat);
    const Expr left = left_within(loop.index, body, before);
    if (left == before) return at_start;
    for (std::size_t i = 0; i < loop.state.size(); ++i)
      loop.next[i] = ir::choose(left, loop.next[i], loop.state[i]);
    loop.stop = ir::choose(left, loop.stop, ir::constant(1));
    loop.state.push_back(before);
    loop.start.push_back(at_start);
    loop.next.push_back(left);
    return if_any(at_start, ir::component(ir::close(loop), loop.state.size() - 1));
  }

  static Expr pay_digits(const Expr& reading, const Expr& fuel) {
    const Expr first = &reading.kernel() == &kernels::rcn_digit ? reading[1] : ir::constant(1);
    return if_any(fuel, ir::apply(kernels::rcn_turns, {reading[0], first, reading[1], fuel}));
  }

  // The function's own counter, which takes the fuel last.
  ir::Function counted(const ir::Function& function) {
    if (const auto known = counted_.find(function); known != counted_.end()) return known->second;
    std::vector<ir::Type> parameters(function.parameters().begin(), function.parameters().end());
    const Expr fuel = ir::parameter(parameters.size(), ir::Type::nat);
    parameters.push_back(fuel.type());
    const Expr left = Counter(counted_).left_after(function.result(), fuel);
    return counted_[function] = ir::function(std::move(parameters), {left});
  }

  CountedFunctions& counted_;
  // A name for the whole body, and for each branch or loop that encloses the present node.
  std::vector<Expr> branches_ = {ir::constant(1)};
  std::unordered_map<Expr, std::unordered_set<Expr>> paid_;
};

}  // namespace

Expr turn_counter(const Expr& closure) {
  ir::Binder binder = ir::open_binder(closure);
  CountedFunctions counted;
  binder.variables.push_back(ir::fresh_variable(ir::Type::nat));
  binder.body = Counter(counted).left_after(binder.body, binder.variables.back());
  return ir::close_closure(binder);
}

Expr with_place(const Expr& node, std::uint64_t place) {
  if (!node.is(Op::search) && !calls_search(node) && !reads_rcn(node)) return node;
  return ir::make(Op::after, {ir::constant(runtime::Value::from_unsigned(place)), node});
}

}  // namespace primrec::lower
