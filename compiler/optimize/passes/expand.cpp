#include <algorithm>
#include <unordered_set>

#include "compiler/optimize/methods/methods.h"
#include "compiler/optimize/passes/huge.h"
#include "compiler/optimize/passes/passes.h"
#include "compiler/optimize/passes/traversal.h"
#include "compiler/series/passes.h"
#include "runtime/real/kernels.h"

namespace primrec::optimize {
namespace {

constexpr std::uint64_t largest_copied = 3000;
// The back end carries a plain loop on when only its count has grown, which is as quick up to here.
constexpr std::int64_t shortest_jump_for_digits = std::int64_t{1} << 32;

bool reads_digits(const Expr& node) {
  return node.is(Op::kernel) &&
         (&node.kernel() == &runtime::kernels::real_prcn || &node.kernel() == &runtime::kernels::real_sprcn);
}

// A `least` starts from its count, so the back end cannot go on with it when only the count has grown. This
// one counts up from 0 instead. It is null if the condition changes along with the count.
Expr resumable_scan(ir::Loop loop) {
  if (!as_least(loop)) return {};
  const auto is_unknown = [](const Expr& node) { return node.is(Op::parameter) || node.is(Op::variable); };
  const auto is_shared = [&](const Expr& node) {
    return is_unknown(node) && ir::depends_on(loop.stop, node);
  };
  if (!find_node({&loop.count, 1}, is_unknown) || find_node({&loop.count, 1}, is_shared)) return {};
  loop.start[0] = Operand(0);
  loop.next[0] = ir::choose(loop.stop, loop.index, plus(loop.index, 1));
  return ir::component(ir::close(loop), 0);
}

Expr map_closures(const Expr& kernel, Pass pass) {
  return map_operands(kernel, [&](const Expr& operand) {
    return operand.is(Op::closure) ? with_callee(operand, pass(operand.function())) : operand;
  });
}

// The formula holds new closures, for pieces of the term, which the pass has yet to see.
Expr with_formula(Traversal& pass, const Expr& series) {
  const Expr derived = series::derive_ratio(series);
  if (derived == series) return series;
  for (const Expr& capture : series[1].operands()) pass.keep(capture);
  Exprs operands(derived.operands().begin(), derived.operands().end());
  operands.back() = pass.visit(operands.back());
  return ir::with_operands(derived, std::move(operands));
}

class Expander : public Traversal {
 public:
  Expander(Use use, PassForUse expanded) : use_(use), expanded_(expanded) {}

 private:
  // A closure is expanded by the kernel that takes it, which knows what it is for.
  Expr rewrite_node(const Expr& written) override {
    if (written.is(Op::call)) return with_callee(written, expanded_(written.function(), use_));
    if (written.is(Op::global)) return with_callee(written, expanded_(written.function(), Use::value));
    if (!written.is(Op::kernel)) return with_capped_operand(written);
    const Use use = reads_digits(written) ? Use::digits : Use::value;
    return map_closures(series::is_series(written) ? with_formula(*this, written) : written,
                        [&](const ir::Function& body) { return expanded_(body, use); });
  }

  void enter_fold(const ir::Loop& loop) override {
    if (method_of(loop) == Method::plain) plain_indices_.insert(loop.index);
  }

  // Whether it is run again with just one step more at each step of a loop around it.
  bool follows_outer_index(const Expr& fold) const {
    const Expr& count = fold[0];
    const bool is_offset = (count.is(Op::add) || count.is(Op::subtract) || count.is(Op::monus)) &&
                           number_of(count[1]).value_or(-1).within(0, shortest_jump);
    const auto is_fixed = [](const Expr& operand) { return operand.variable_mask() == 0; };
    return plain_indices_.contains(is_offset ? count[0] : count) &&
           std::ranges::all_of(fold.operands().subspan(1), is_fixed);
  }

  // A scan makes a huge count only if it has found nothing below a smaller one.
  Exprs rewrite_fold(const ir::Loop& loop) override {
    const Exprs state = by_method(loop);
    const Expr count =
        as_least(loop) && loop.stop.size() <= largest_copied ? capped_count(loop.count) : loop.count;
    if (count == loop.count) return state;
    ir::Loop shorter = loop;
    shorter.count = shorter.start[0] = count;
    const Expr first = by_method(shorter).front();
    return {ir::choose(less(first, count), first, state.front())};
  }

  Exprs by_method(const ir::Loop& loop) const {
    ir::Loop plain = loop;
    set_method(plain, Method::plain);
    const Expr fold = ir::close(plain);
    if (const Expr scan = method_of(loop) == Method::plain ? resumable_scan(loop) : Expr()) return {scan};
    if (method_of(loop) == Method::plain)
      return (use_ == Use::value ? series::product_tree(fold) : std::nullopt).value_or(components_of(fold));
    if (method_of(loop) == Method::bisection) {
      const std::optional<Least> least = as_least(loop);
      return least ? Exprs{expand_bisection(*least, loop.origin)} : components_of(fold);
    }
    const bool may_be_carried =
        (use_ == Use::digits && method_of(loop) != Method::divisors) || follows_outer_index(fold);
    const std::int64_t shortest = may_be_carried ? shortest_jump_for_digits : shortest_jump;
    const std::optional<Number> count = number_of(loop.count);
    // Each method copies the body, which must not compound through nested loops.
    if ((count && *count < shortest) || fold.function().size() > largest_copied) return components_of(fold);
    Exprs state = expand_jump(loop);
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (loop.state[i].type() == Type::nat) state[i] = natural(state[i]);
      if (!count) state[i] = ir::choose(less(loop.count, shortest), ir::component(fold, i), state[i]);
    }
    return state;
  }

  Use use_;
  PassForUse expanded_;
  std::unordered_set<Expr> plain_indices_;
};

class SeriesBounder : public Traversal {
 public:
  SeriesBounder(Pass bounded, Pass planned) : bounded_(bounded), planned_(planned) {}

 private:
  Expr rewrite_node(const Expr& node) override {
    if (node.is(Op::call) || node.is(Op::global)) return with_callee(node, bounded_(node.function()));
    if (!node.is(Op::kernel)) return node;
    return map_closures(series::is_series(node) ? with_formula(*this, map_closures(node, planned_)) : node,
                        bounded_);
  }

  Exprs rewrite_fold(const ir::Loop& loop) override { return components_of(ir::close(loop)); }

  Pass bounded_;
  Pass planned_;
};

}  // namespace

ir::Function expand(const ir::Function& function, Use use, PassForUse expanded) {
  return with_result(function, Expander(use, expanded).visit(function.result()));
}

ir::Function bound_series(const ir::Function& function, Pass bounded, Pass planned) {
  return with_result(function, SeriesBounder(bounded, planned).visit(function.result()));
}

}  // namespace primrec::optimize
