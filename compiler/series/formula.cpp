#include "compiler/series/formula.h"

#include <algorithm>

#include "compiler/ir/build.h"
#include "compiler/series/products.h"
#include "runtime/exact/closure.h"
#include "runtime/series/formula.h"
#include "runtime/series/kernels.h"
#include "runtime/support/stack.h"

namespace primrec::series {
namespace {

using ir::Expr;
using ir::Op;
using runtime::series::Operation;

constexpr int formula_budget = 20'000;
// The runtime recurses on a formula.
constexpr int max_height = 256;

std::optional<Operation> counterpart(Op op) {
  switch (op) {
    case Op::choose: return Operation::choose;
    case Op::add: return Operation::add;
    case Op::subtract: return Operation::subtract;
    case Op::multiply: return Operation::multiply;
    case Op::divide: return Operation::divide;
    case Op::quotient: return Operation::quotient;
    case Op::remainder: return Operation::remainder;
    case Op::power: return Operation::power;
    case Op::monus: return Operation::monus;
    case Op::minimum: return Operation::minimum;
    case Op::maximum: return Operation::maximum;
    case Op::less: return Operation::less;
    case Op::equal: return Operation::equal;
    case Op::absolute: return Operation::absolute;
    case Op::sign: return Operation::sign;
    case Op::factorial: return Operation::factorial;
    case Op::binomial: return Operation::binomial;
    default: return std::nullopt;
  }
}

bool is_field_operation(const Expr& expr) {
  return expr.is(Op::add) || expr.is(Op::subtract) || expr.is(Op::multiply) || expr.is(Op::divide);
}

bool is_formula(const Expr& expr) {
  return expr.is(Op::kernel) && &expr.kernel() == &runtime::kernels::formula;
}

bool is_operation(const Expr& formula, Operation operation) {
  return is_formula(formula) && formula[0].is_constant(static_cast<int>(operation));
}

class Writer {
 public:
  explicit Writer(const ir::Binder& term) : index_(term.variables.front()), origin_(term.origin) {}

  // Like `write`, for a part that the term is a linear function of. There the runtime can take an integer
  // of unknown form as it comes.
  Expr write_linear_part(const Expr& expr);

 private:
  Expr write(const Expr& expr, const Expr& index);
  Expr write_node(const Expr& expr, const Expr& index);
  Expr write_fold(const Expr& component, const Expr& index);
  Expr write_product(const Expr& factor, const ir::Loop& loop, const Expr& index);
  Expr write_recurrence(const ir::Loop& loop, std::size_t state, const Expr& index);

  Expr node(Operation operation, std::vector<Expr> operands = {});
  Expr closure(const Expr& body, const Expr& index) const {
    return ir::close_closure({{index}, body, origin_});
  }

  Expr index_;
  ir::Origin origin_;
  Reader reader_{formula_budget};
  std::unordered_map<Expr, ir::Substitution> written_;  // for each index
  ir::Substitution linear_parts_;
  std::unordered_map<Expr, int> heights_;
};

Expr Writer::node(Operation operation, std::vector<Expr> operands) {
  int height = 0;
  for (const Expr& operand : operands) height = std::max(height, heights_[operand] + 1);
  const bool may_skip_operand = operation == Operation::choose || operation == Operation::integer;
  const auto is_unknown = [](const Expr& operand) { return is_operation(operand, Operation::unknown); };
  if (height > max_height || (may_skip_operand ? operation == Operation::choose && is_unknown(operands[0])
                                               : std::ranges::any_of(operands, is_unknown)))
    return node(Operation::unknown);
  operands.insert(operands.begin(), ir::constant(static_cast<int>(operation)));
  Expr result = ir::apply(runtime::kernels::formula, std::move(operands));
  heights_[result] = height;
  return result;
}

Expr Writer::write_linear_part(const Expr& expr) {
  if (const auto found = linear_parts_.find(expr); found != linear_parts_.end()) return found->second;
  if (expr == index_ || !ir::depends_on(expr, index_) || !reader_.spend()) return write(expr, index_);
  Expr result = with_stack([&] {
    const Expr seen = reader_.seen_through(expr);
    if (is_field_operation(seen))
      return node(*counterpart(seen.op()),
                  {write_linear_part(seen[0]),
                   seen.is(Op::divide) ? write(seen[1], index_) : write_linear_part(seen[1])});
    if (seen.is(Op::choose) && !expr.is_integer())
      return node(Operation::choose,
                  {write(seen[0], index_), write_linear_part(seen[1]), write_linear_part(seen[2])});
    const bool surely_structured =
        (seen.is(Op::factorial) || seen.is(Op::binomial) || seen.is(Op::power)) &&
        std::ranges::all_of(seen.operands(), [&](const Expr& x) { return reader_.is_affine(x, index_); });
    if (surely_structured || !expr.is_integer()) return write(seen, index_);
    return node(Operation::integer, {write(seen, index_), closure(expr, index_)});
  });
  return linear_parts_[expr] = std::move(result);
}

Expr Writer::write(const Expr& expr, const Expr& index) {
  if (const auto found = written_[index].find(expr); found != written_[index].end()) return found->second;
  Expr result =
      reader_.spend() ? with_stack([&] { return write_node(expr, index); }) : node(Operation::unknown);
  return written_[index][expr] = std::move(result);
}

Expr Writer::write_node(const Expr& expr, const Expr& index) {
  if (expr == index) return node(Operation::index);
  if (expr.is(Op::constant) || expr.is(Op::parameter) || expr.is(Op::variable)) return expr;
  if (!is_field_operation(expr) && !ir::depends_on(expr, index))
    return node(Operation::invariant, {closure(expr, index)});
  if (const Expr seen = reader_.seen_through(expr); seen != expr) return write(seen, index);
  if (expr.is(Op::component)) return write_fold(expr, index);
  if (expr.is(Op::floor)) return node(Operation::quotient, {write(expr[0], index), ir::constant(1)});
  const auto operation = counterpart(expr.op());
  if (!operation) return node(Operation::unknown);
  std::vector<Expr> operands;
  for (const Expr& operand : expr.operands()) operands.push_back(write(operand, index));
  return node(*operation, std::move(operands));
}

Expr Writer::write_fold(const Expr& component, const Expr& index) {
  const ir::Loop loop = ir::open_fold(component[0]);
  if (const Expr multiplier = multiplier_of(reader_, loop))
    return node(Operation::multiply, {write(loop.start[0], index), write_product(multiplier, loop, index)});
  if (const Expr products = as_products(reader_, loop, component.index())) return write(products, index);
  if (const Expr multiplier = rounded_multiplier_of(reader_, loop);
      multiplier && !ir::depends_on(multiplier, index)) {
    return node(Operation::rounded_product,
                {write(multiplier, loop.index), write(loop.count, index), write(loop.start[0], index)});
  }
  return write_recurrence(loop, component.index(), index);
}

Expr Writer::write_recurrence(const ir::Loop& loop, std::size_t state, const Expr& index) {
  const auto is_fixed = [&](const Expr& expr) {
    return expr.type() <= ir::Type::rational && !ir::depends_on(expr, index) && !ir::depends_on(expr, index_);
  };
  const bool suits = loop.state.size() <= max_states && loop.stop.is_constant(0) &&
                     std::ranges::all_of(loop.start, is_fixed) && std::ranges::all_of(loop.next, is_fixed);
  std::optional<std::vector<AffineForm>> rows = suits ? affine_steps(reader_, loop) : std::nullopt;
  if (!rows) return node(Operation::unknown);

  std::vector<Expr> starts = loop.start;
  if (std::ranges::any_of(*rows, [](const AffineForm& row) { return !row.back().is_constant(0); })) {
    // The constants become the coefficients of one more state, which stays 1.
    rows->emplace_back(starts.size(), ir::constant(0)).push_back(ir::constant(1));
    for (AffineForm& row : *rows) row.push_back(ir::constant(0));
    starts.push_back(ir::constant(1));
  }
  return node(Operation::recurrence,
              {write(loop.count, index), steps_closure(loop, *rows),
               closure(ir::apply(runtime::kernels::tuple, starts), loop.index),
               ir::constant(std::ssize(starts)), ir::constant(static_cast<std::int64_t>(state))});
}

Expr Writer::write_product(const Expr& factor, const ir::Loop& loop, const Expr& index) {
  if (!reader_.spend()) return node(Operation::unknown);
  const Expr count = write(loop.count, index);
  if (const auto line = reader_.affine_form(factor, {&loop.index, 1}))
    return node(Operation::rising, {write(line->back(), index), write(line->front(), index), count});

  const Expr seen = reader_.seen_through(factor);
  const auto part = [&](const Expr& expr) {
    return with_stack([&] { return write_product(expr, loop, index); });
  };
  if (seen.is(Op::multiply) || seen.is(Op::divide))
    return node(*counterpart(seen.op()), {part(seen[0]), part(seen[1])});
  if (seen.is(Op::power) && !ir::depends_on(seen[1], loop.index))
    return node(Operation::power, {part(seen[0]), write(seen[1], index)});
  if (seen.is(Op::monus) && seen.is_integer()) {
    // Whole numbers that count down reach 0, and then it does not matter whether they go on.
    const auto line = reader_.affine_form(seen[0] - seen[1], {&loop.index, 1});
    if (line && line->front().is_constant(-1))
      return node(Operation::rising, {node(Operation::monus, {write(line->back(), index), ir::constant(0)}),
                                      line->front(), count});
  }
  if (ir::depends_on(seen, index)) return node(Operation::unknown);
  return node(Operation::product, {write(seen, loop.index), count});
}

}  // namespace

Expr formula_of(const ir::Binder& term) { return Writer(term).write_linear_part(term.body); }

std::optional<ir::Value> constant_formula(const Expr& formula) {
  std::unordered_map<Expr, ir::Value> values;
  // Analysis only notes where the closure of an integer would be called.
  const ir::Value uncalled(
      runtime::make<runtime::Closure>(runtime::Ref<const runtime::Code>(), runtime::Arguments()));
  for (const Expr& node : ir::post_order({&formula, 1})) {
    if (node.is(Op::constant)) values.emplace(node, node.value());
    if (node.is(Op::closure)) values.emplace(node, uncalled);
    if (!is_formula(node)) continue;
    if (is_operation(node, Operation::invariant)) return std::nullopt;
    std::vector<ir::Value> operands;
    for (const Expr& operand : node.operands().subspan(1)) {
      if (!values.contains(operand)) return std::nullopt;
      operands.push_back(values.at(operand));
    }
    const auto operation = static_cast<Operation>(node[0].value().small());
    values.emplace(node, ir::Value(runtime::make<runtime::series::Formula>(operation, operands)));
  }
  return values.contains(formula) ? std::optional(values.at(formula)) : std::nullopt;
}

}  // namespace primrec::series
