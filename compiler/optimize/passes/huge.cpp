#include "compiler/optimize/passes/huge.h"

namespace primrec::optimize {
namespace {

constexpr std::uint64_t largest_capped = 60;
constexpr std::int64_t harmless_operand = 1 << 12;

bool has_steep_part(const Expr& expr) { return static_cast<bool>(find_node({&expr, 1}, &is_steep)); }

Expr magnitude(const Expr& expr) { return expr.type() == Type::nat ? expr : ir::make(Op::absolute, {expr}); }

// An expression that equals this one, or like it is above the natural `limit` and then is no larger.
Expr capped(const Expr& expr, const Expr& limit) {
  if (!has_steep_part(expr)) return expr;
  if (is_steep(expr)) {
    const Expr& operand = expr.operands().back();
    if (expr[0].type() != Type::nat || number_of(operand).value_or(-1).within(0, harmless_operand))
      return expr;
    // From here on n! and b^n are above the limit, unless b is 0 or 1, when n no longer matters.
    const Expr enough = plus(ir::make(Op::bitlength, {limit}), 2);
    const Expr smaller = minimum(capped(operand, enough), enough);
    return expr.is(Op::power) ? natural_power(expr[0], smaller) : ir::make(Op::factorial, {smaller});
  }
  const bool subtracts = expr.is(Op::subtract) || expr.is(Op::monus);
  if (!subtracts && !expr.is(Op::add) && !expr.is(Op::multiply)) return expr;
  if (!subtracts && expr.type() == Type::nat)
    return map_operands(expr, [&](const Expr& operand) { return capped(operand, limit); });
  if (expr.is(Op::multiply) || has_steep_part(expr[1])) return expr;
  return rebuild(expr, {capped(expr[0], limit + magnitude(expr[1])), expr[1]});
}

bool can_cap(const Expr& expr) { return is_pure_integer(expr) && expr.size() <= largest_capped; }

}  // namespace

Expr with_capped_operand(const Expr& node) {
  const bool is_symmetric = node.is(Op::less) || node.is(Op::equal) || node.is(Op::minimum);
  if (!is_symmetric && !node.is(Op::monus) && !node.is(Op::quotient) && !node.is(Op::remainder)) return node;
  for (const std::size_t position : {1, 0}) {
    const Expr& huge = node[position];
    const Expr& other = node[1 - position];
    if (position == 0 && !is_symmetric) break;
    if (!can_cap(huge) || !is_pure_integer(other) || !has_steep_part(huge)) continue;
    // A loop that counts up to an exponent has had the time to make its power.
    if (huge.variable_mask() != 0 &&
        !find_node({&huge, 1}, [](const Expr& part) { return part.is(Op::factorial); }))
      continue;
    // The remainder of a negative number grows with the divisor.
    if (node.is(Op::remainder) && other.type() != Type::nat) continue;
    Exprs operands{node[0], node[1]};
    operands[position] = capped(huge, magnitude(other));
    return rebuild(node, std::move(operands));
  }
  return node;
}

Expr capped_count(const Expr& count) {
  constexpr std::int64_t reach_in_bits = 256;
  return can_cap(count) ? capped(count, Operand(raised(2, reach_in_bits))) : count;
}

}  // namespace primrec::optimize
