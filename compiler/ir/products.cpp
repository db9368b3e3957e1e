#include "compiler/ir/products.h"

#include "compiler/ir/build.h"

namespace primrec::ir {
namespace {

bool is_constant_within(const Expr& node, std::int64_t low, std::int64_t high) {
  return node.is(Op::constant) && node.value().is_small() && node.value().small() >= low &&
         node.value().small() <= high;
}

// Reduced after each product, unless the modulus is null.
Expr by_squaring(const Expr& base, std::int64_t exponent, const Expr& modulus) {
  const auto reduced = [&](const Expr& number) {
    return modulus ? make(Op::remainder, {number, modulus}) : number;
  };
  if (exponent == 1) return reduced(base);
  if (exponent % 2 == 1) return reduced(by_squaring(base, exponent - 1, modulus) * reduced(base));
  const Expr root = by_squaring(base, exponent / 2, modulus);
  return reduced(root * root);
}

}  // namespace

Expr as_products(const Expr& node) {
  const bool is_reduced = node.is(Op::remainder) && node[0].is(Op::power);
  const Expr& power = is_reduced ? node[0] : node;
  if ((!power.is(Op::power) && !power.is(Op::power_mod)) || !power[0].is_integer()) return {};
  if (node.is(Op::power))
    return is_constant_within(node[1], 2, 8) ? by_squaring(node[0], node[1].value().small(), {}) : Expr();
  // A square is better reduced once.
  const Expr& modulus = node.operands().back();
  return is_constant_within(power[1], 3, 64) && is_constant_within(modulus, 1, runtime::small_max)
             ? by_squaring(power[0], power[1].value().small(), modulus)
             : Expr();
}

}  // namespace primrec::ir
