#include "compiler/ir/build.h"

#include <algorithm>
#include <array>
#include <unordered_set>

#include "compiler/ir/intern.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/exact/library.h"

namespace primrec::ir {
namespace {

namespace kernels = runtime::kernels;

constexpr std::array<std::string_view, static_cast<std::size_t>(Op::add)> structural_names = {
    "constant", "parameter", "variable",  "choose", "after",   "call",
    "global",   "fold",      "component", "search", "closure", "kernel"};

// In the order of `Op`.
constexpr std::array arithmetic_kernels = {
    &kernels::exact_add,       &kernels::exact_subtract,    &kernels::exact_multiply,
    &kernels::exact_divide,    &kernels::exact_quotient,    &kernels::exact_remainder,
    &kernels::exact_power,     &kernels::exact_monus,       &kernels::exact_minimum,
    &kernels::exact_maximum,   &kernels::exact_less,        &kernels::exact_equal,
    &kernels::exact_absolute,  &kernels::exact_sign,        &kernels::exact_floor,
    &kernels::exact_numerator, &kernels::exact_denominator, &kernels::exact_gcd,
    &kernels::exact_isqrt,     &kernels::exact_iroot,       &kernels::exact_ilog,
    &kernels::exact_bitlength, &kernels::exact_bit,         &kernels::exact_popcount,
    &kernels::exact_factorial, &kernels::exact_binomial,    &kernels::exact_isprime,
    &kernels::exact_power_mod};
static_assert(structural_names.size() + arithmetic_kernels.size() ==
              static_cast<std::size_t>(Op::power_mod) + 1);

bool is_nonzero_constant(const Expr& expr) { return expr.is(Op::constant) && !expr.value().is_zero(); }
bool is_positive_constant(const Expr& expr) { return is_nonzero_constant(expr) && expr.type() == Type::nat; }

Type infer_type(Op op, std::span<const Expr> x) {
  Type widest = Type::nat;
  for (const Expr& operand : x) widest = std::max(widest, operand.type());
  const Type never_negative = widest == Type::integer ? Type::nat : widest;
  switch (op) {
    case Op::choose: return std::max(x[1].type(), x[2].type());
    case Op::after: return x[1].type();
    case Op::add:
    case Op::minimum: return widest;
    case Op::multiply: return x[0] == x[1] ? never_negative : widest;
    case Op::subtract: return std::max(widest, Type::integer);
    case Op::remainder: return is_positive_constant(x[1]) ? never_negative : widest;
    case Op::power: return x[1].type() == Type::nat ? x[0].type() : Type::rational;
    case Op::monus:
    case Op::absolute: return never_negative;
    case Op::maximum: return x[0].type() == Type::nat || x[1].type() == Type::nat ? never_negative : widest;
    case Op::power_mod: return is_positive_constant(x[2]) ? Type::nat : std::max(x[0].type(), x[2].type());
    case Op::quotient:
    case Op::sign:
    case Op::floor:
    case Op::numerator: return std::min(widest, Type::integer);
    default: return kernel_of(op).result;
  }
}

bool can_fail(Op op, std::span<const Expr> x) {
  if (op == Op::divide) return !is_nonzero_constant(x[1]);
  return op == Op::power && x[1].type() != Type::nat && !is_nonzero_constant(x[0]);
}

Expr intern(Op op, Type type, std::vector<Expr> operands, unsigned traits = 0, std::uint64_t index = 0,
            const Function& function = {}) {
  Node node;
  node.op = op;
  node.type = type;
  node.operands = std::move(operands);
  node.traits = traits;
  node.index = index;
  node.function = function;
  if (op == Op::variable) node.variable_mask = std::uint64_t{1} << (index % 64);
  return Interner::intern(std::move(node));
}

// Rebuilds bottom-up. `replace` gives a node's replacement, or null to look inside it.
Expr rewrite(const Expr& root, Substitution& done, FunctionRef<Expr(const Expr&)> replace) {
  std::vector<std::pair<const Expr*, bool>> pending = {{&root, false}};
  while (!pending.empty()) {
    const auto [node, operands_done] = pending.back();
    pending.pop_back();
    if (operands_done) {
      std::vector<Expr> operands;
      operands.reserve(node->operands().size());
      for (const Expr& operand : node->operands()) operands.push_back(done.at(operand));
      done.emplace(*node, with_operands(*node, std::move(operands)));
    } else if (!done.contains(*node)) {
      if (Expr replacement = replace(*node)) {
        done.emplace(*node, std::move(replacement));
        continue;
      }
      pending.emplace_back(node, true);
      for (const Expr& operand : node->operands()) pending.emplace_back(&operand, false);
    }
  }
  return done.at(root);
}

}  // namespace

Expr constant(const Value& exact) {
  Node node;
  node.value = exact;
  if (!exact.is_integer() && !exact.as<runtime::Fraction>().lowest) {
    runtime::Job job({.max_memory = runtime::unlimited});
    runtime::Context context(job);
    node.value = runtime::lowest_terms(context, exact);
  }
  node.type = !node.value.is_integer()   ? Type::rational
              : runtime::sign(exact) < 0 ? Type::integer
                                         : Type::nat;
  return Interner::intern(std::move(node));
}

Expr parameter(std::uint64_t index, Type type) {
  return intern(Op::parameter, type, {}, has_parameter, index);
}

Expr fresh_variable(Type type) {
  static std::atomic<std::uint64_t> next = 0;
  return intern(Op::variable, type, {}, 0, next++);
}

Expr make(Op op, std::vector<Expr> operands) {
  const Type type = infer_type(op, operands);
  const unsigned traits = can_fail(op, operands) ? may_fail : 0;
  return intern(op, type, std::move(operands), traits);
}

Expr call(const Function& callee, std::vector<Expr> arguments) {
  return over_function(Op::call, callee, std::move(arguments));
}

Expr global(const Function& definition) { return over_function(Op::global, definition, {}); }

Expr over_function(Op op, const Function& function, std::vector<Expr> operands, std::uint64_t method) {
  switch (op) {
    case Op::fold: return intern(op, Type::object, std::move(operands), has_loop, method, function);
    case Op::search:
      return intern(op, Type::nat, std::move(operands), has_loop | may_diverge, method, function);
    case Op::closure: return intern(op, Type::object, std::move(operands), 0, 0, function);
    default: return intern(op, function.result().type(), std::move(operands), has_call, 0, function);
  }
}

Expr apply(const runtime::Kernel& kernel, std::vector<Expr> arguments, std::optional<Type> type) {
  Node node;
  node.op = Op::kernel;
  node.type = type.value_or(kernel.result);
  node.kernel = &kernel;
  node.operands = std::move(arguments);
  if (kernel.totality != runtime::Totality::total) node.traits |= may_fail;
  if (kernel.totality == runtime::Totality::may_diverge) node.traits |= may_diverge;
  return Interner::intern(std::move(node));
}

Expr component(const Expr& fold, std::uint64_t index) {
  return intern(Op::component, fold.function().parameters()[1 + index], {fold}, 0, index);
}

Function function(std::vector<Type> parameters, std::vector<Expr> results, const Origin& origin) {
  return Interner::intern(std::move(parameters), std::move(results), origin);
}

Expr with_operands(const Expr& expr, std::vector<Expr> operands) {
  if (std::ranges::equal(expr.operands(), operands)) return expr;
  if (expr.function()) return over_function(expr.op(), expr.function(), std::move(operands), expr.index());
  if (expr.is(Op::component)) return component(operands[0], expr.index());
  if (expr.is(Op::kernel)) return apply(expr.kernel(), std::move(operands), expr.type());
  return make(expr.op(), std::move(operands));
}

Expr with_function(const Expr& expr, const Function& replacement) {
  return over_function(expr.op(), replacement, {expr.operands().begin(), expr.operands().end()},
                       expr.index());
}

Expr substitute(const Expr& root, Substitution& replacements) {
  return rewrite(root, replacements,
                 [](const Expr& node) { return node.operands().empty() ? node : Expr(); });
}

std::vector<Expr> instantiate(const Function& callee, std::span<const Expr> arguments) {
  const auto replace = [&](const Expr& node) {
    if (!node.has(has_parameter)) return node;
    return node.is(Op::parameter) ? arguments[node.index()] : Expr();
  };
  Substitution done;
  std::vector<Expr> results;
  for (const Expr& result : callee.results()) results.push_back(rewrite(result, done, replace));
  return results;
}

bool depends_on(const Expr& root, const Expr& variable) {
  const std::uint64_t mask = variable.variable_mask();
  const auto may_hold = [&](const Expr& node) { return (node.variable_mask() & mask) == mask; };
  if (root == variable || !may_hold(root)) return root == variable;
  std::vector<const Expr*> pending = {&root};
  std::unordered_set<Expr> seen;
  while (!pending.empty()) {
    const Expr& node = *pending.back();
    pending.pop_back();
    for (const Expr& operand : node.operands()) {
      if (operand == variable) return true;
      if (may_hold(operand) && seen.insert(operand).second) pending.push_back(&operand);
    }
  }
  return false;
}

std::vector<Expr> post_order(std::span<const Expr> roots) {
  std::vector<Expr> order;
  std::unordered_set<Expr> seen;
  std::vector<std::pair<const Expr*, std::size_t>> path;
  for (const Expr& root : roots) {
    if (seen.insert(root).second) path.emplace_back(&root, 0);
    while (!path.empty()) {
      auto& [node, next] = path.back();
      if (next == node->operands().size()) {
        order.push_back(*node);
        path.pop_back();
      } else if (const Expr& operand = (*node)[next++]; seen.insert(operand).second) {
        path.emplace_back(&operand, 0);
      }
    }
  }
  return order;
}

std::string_view name_of(Op op) {
  if (!is_arithmetic(op)) return structural_names[static_cast<std::size_t>(op)];
  return std::string_view(kernel_of(op).name).substr(std::string_view("exact_").size());
}

const runtime::Kernel& kernel_of(Op op) {
  return *arithmetic_kernels[static_cast<std::size_t>(op) - structural_names.size()];
}

}  // namespace primrec::ir
