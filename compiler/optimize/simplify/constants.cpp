#include <algorithm>

#include "compiler/optimize/simplify/rules.h"
#include "runtime/support/context.h"

namespace primrec::optimize {
namespace {

constexpr std::int64_t most_bits = 1 << 13;

bool is_quick(Op op, const std::vector<Number>& operands) {
  std::uint64_t bits = 0;
  for (const Number& operand : operands) bits = std::max(bits, operand.bits());
  switch (op) {
    case Op::power:
      return (operands[0].within(-1, 1) && bits <= most_bits) ||
             (operands[1].within(-most_bits, most_bits) &&
              operands[0].bits() * static_cast<std::uint64_t>(std::abs(operands[1].small())) <= most_bits);
    case Op::factorial: return operands[0] <= 500;
    case Op::binomial: return operands[0] <= 2000 || (bits <= 256 && operands[1] <= 16);
    case Op::isprime:
    case Op::power_mod: return bits <= 256;
    case Op::multiply:
    case Op::divide: return bits <= most_bits;
    default: return bits <= 4 * most_bits;
  }
}

}  // namespace

Expr fold_constants(const Expr& node) {
  if (!std::all_of(node.operands().begin(), node.operands().end(),
                   [](const Expr& operand) { return operand.is(Op::constant); }))
    return node;
  std::vector<Number> numbers;
  std::vector<runtime::Value> values;
  for (const Expr& operand : node.operands()) {
    numbers.push_back(Number::of(operand.value()));
    values.push_back(operand.value());
  }
  if (!is_pure(node) || !is_quick(node.op(), numbers)) return node;
  return ir::constant(ir::kernel_of(node.op()).run(scratch_context(), values));
}

}  // namespace primrec::optimize
