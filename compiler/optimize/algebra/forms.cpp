#include "compiler/optimize/algebra/forms.h"

#include <algorithm>

#include "runtime/support/stack.h"

namespace primrec::optimize {
namespace {

bool must_keep_type(const Expr& expr, std::size_t position) {
  switch (expr.op()) {
    case Op::power:
    case Op::power_mod: return position == 1;
    case Op::fold: return position > ir::state_count(expr);
    case Op::search:
    case Op::closure: return true;
    default: return false;
  }
}

Expr replace_below(const Expr& expr, ir::Substitution& done, std::uint64_t variable_mask) {
  if (variable_mask != 0 && (expr.variable_mask() & variable_mask) == 0) return expr;
  if (const auto found = done.find(expr); found != done.end()) return found->second;
  if (expr.operands().empty()) return expr;
  return done[expr] = with_stack([&] {
           return map_operands(expr,
                               [&](const Expr& part) { return replace_below(part, done, variable_mask); });
         });
}

}  // namespace

Expr plus(const Operand& a, const Operand& b) { return ir::make(Op::add, {a, b}); }
Expr minus(const Operand& a, const Operand& b) { return ir::make(Op::subtract, {a, b}); }
Expr times(const Operand& a, const Operand& b) { return ir::make(Op::multiply, {a, b}); }
Expr quotient(const Operand& a, const Operand& b) { return ir::make(Op::quotient, {a, b}); }
Expr remainder(const Operand& a, const Operand& b) { return ir::make(Op::remainder, {a, b}); }
Expr minimum(const Operand& a, const Operand& b) { return ir::make(Op::minimum, {a, b}); }

Expr natural_power(const Operand& base, const Operand& exponent) {
  return ir::make(Op::power, {base, natural(exponent)});
}

Expr natural(const Expr& a) {
  if (a.type() == Type::nat) return a;
  return a.is(Op::subtract) ? ir::make(Op::monus, {a[0], a[1]}) : ir::make(Op::monus, {a, Operand(0)});
}

Expr less(const Operand& a, const Operand& b) { return ir::make(Op::less, {a, b}); }
Expr at_most(const Operand& a, const Operand& b) { return less(a, plus(b, 1)); }
Expr equal(const Operand& a, const Operand& b) { return ir::make(Op::equal, {a, b}); }
Expr negation(const Expr& condition) { return select(condition, 0, 1); }
Expr both(const Expr& a, const Expr& b) { return select(a, b, 0); }
Expr either(const Expr& a, const Expr& b) { return select(a, 1, b); }
Expr implies(const Expr& premise, const Expr& conclusion) { return select(premise, conclusion, 1); }

Expr select(const Expr& condition, const Operand& then, const Operand& otherwise) {
  return ir::choose(condition, then, otherwise);
}

bool all_pure_integers(std::span<const Expr> exprs) {
  return std::all_of(exprs.begin(), exprs.end(), is_pure_integer);
}

bool is_comparison(const Expr& expr) {
  return (expr.is(Op::less) || expr.is(Op::equal)) && all_pure_integers(expr.operands());
}

bool is_steep(const Expr& expr) {
  constexpr std::int64_t highest_degree = 64;
  return expr.is(Op::factorial) || (expr.is(Op::power) && expr.is_integer() &&
                                    !number_of(expr[1]).value_or(-1).within(0, highest_degree));
}

std::optional<Number> number_of(const Expr& expr) {
  if (!expr.is(Op::constant)) return {};
  return Number::of(expr.value());
}

bool is_branching(const Expr& expr) {
  switch (expr.op()) {
    case Op::choose:
    case Op::less:
    case Op::equal:
    case Op::monus:
    case Op::minimum:
    case Op::maximum:
    case Op::absolute:
    case Op::sign: return all_pure_integers(expr.operands());
    default: return false;
  }
}

Branch branch_of(const Expr& branching) {
  const Expr& a = branching[0];
  switch (branching.op()) {
    case Op::choose: return {a, branching[1], branching[2]};
    case Op::monus: return {less(branching[1], a), a - branching[1], Operand(0)};
    case Op::minimum: return {less(a, branching[1]), a, branching[1]};
    case Op::maximum: return {less(a, branching[1]), branching[1], a};
    case Op::absolute: return {less(a, 0), minus(0, a), a};
    case Op::sign: return {less(0, a), Operand(1), minus(0, less(a, 0))};
    default: return {branching, Operand(1), Operand(0)};
  }
}

std::optional<Least> as_least(const ir::Loop& loop) {
  if (loop.state.size() != 1 || !stops_early(loop) || loop.start[0] != loop.count) return {};
  if (loop.next[0] != ir::choose(loop.stop, loop.index, loop.state[0])) return {};
  if (ir::depends_on(loop.stop, loop.state[0])) return {};
  return Least{loop.count, loop.index, loop.stop};
}

bool stops_early(const ir::Loop& loop) { return loop.stop && !loop.stop.is_constant(0); }

bool is_short(const ir::Loop& loop) {
  constexpr std::int64_t short_count = 256;
  return loop.count.is(Op::constant) && *number_of(loop.count) <= short_count;
}

bool reads_index(const ir::Loop& loop) {
  const auto reads = [&](const Expr& expr) { return ir::depends_on(expr, loop.index); };
  return (loop.stop && reads(loop.stop)) || std::any_of(loop.next.begin(), loop.next.end(), reads);
}

Exprs variables_of(const ir::Loop& loop) {
  Exprs variables{loop.index};
  variables.insert(variables.end(), loop.state.begin(), loop.state.end());
  return variables;
}

Exprs components_of(const Expr& fold) {
  Exprs components;
  for (std::size_t i = 0; i < ir::state_count(fold); ++i) components.push_back(ir::component(fold, i));
  return components;
}

Expr rebuild(const Expr& expr, Exprs operands) {
  for (std::size_t i = 0; i < operands.size(); ++i)
    if (expr[i].type() == Type::nat && must_keep_type(expr, i)) operands[i] = natural(operands[i]);
  if (std::equal(operands.begin(), operands.end(), expr.operands().begin())) return expr;
  return ir::with_operands(expr, std::move(operands));
}

Expr map_operands(const Expr& expr, FunctionRef<Expr(const Expr&)> change) {
  Exprs operands;
  operands.reserve(expr.operands().size());
  for (const Expr& operand : expr.operands()) operands.push_back(change(operand));
  return rebuild(expr, std::move(operands));
}

Expr replace(const Expr& root, std::span<const Expr> keys, std::span<const Expr> values) {
  ir::Substitution done;
  std::uint64_t variable_mask = 0;
  bool only_variables = true;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    done.emplace(keys[i], values[i]);
    variable_mask |= keys[i].variable_mask();
    only_variables &= keys[i].is(Op::variable);
  }
  return replace_below(root, done, only_variables ? variable_mask : 0);
}

Expr replace(const Expr& root, const Expr& key, const Operand& value) {
  return replace(root, std::span(&key, 1), std::span<const Expr>(static_cast<const Expr*>(&value), 1));
}

Exprs parameters_of(const ir::Function& function) {
  Exprs parameters;
  for (const Type type : function.parameters()) parameters.push_back(ir::parameter(parameters.size(), type));
  return parameters;
}

Expr inlined(const ir::Function& callee, std::span<const Expr> arguments) {
  return replace(callee.result(), parameters_of(callee), arguments);
}

bool depends_on_any(const Expr& root, std::span<const Expr> variables) {
  return std::any_of(variables.begin(), variables.end(),
                     [&](const Expr& variable) { return ir::depends_on(root, variable); });
}

Expr find_node(std::span<const Expr> roots, FunctionRef<bool(const Expr&)> test) {
  for (const Expr& node : ir::post_order(roots))
    if (test(node)) return node;
  return {};
}

std::size_t loop_count(std::span<const Expr> roots) {
  std::size_t count = 0;
  for (const Expr& node : ir::post_order(roots))
    count +=
        node.is(Op::fold) || node.is(Op::search) || (node.is(Op::call) && node.function().has(ir::has_loop));
  return count;
}

}  // namespace primrec::optimize
