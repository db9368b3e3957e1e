#include <algorithm>

#include "compiler/expand/shorthand.h"
#include "compiler/expand/stages.h"
#include "compiler/expand/translator.h"
#include "runtime/exact/arithmetic.h"

namespace primrec::expand {
namespace {

struct Fraction {
  Expr top;
  Expr bottom;
};

Expr product(const Expr& a, const Expr& b) { return a.is_constant(1) ? b : b.is_constant(1) ? a : a * b; }

// In any terms, which spares a gcd and a pair for each operation. Terms that are not reduced grow with the
// size of the expression as a tree, so a large one is left as it is.
Fraction fraction_of(const Expr& exact) {
  constexpr std::uint64_t largest_tree = 1000;
  if (exact.is_integer()) return {exact, constant(1)};
  if (exact.is(Op::constant))
    return {constant(runtime::numerator(exact.value())), constant(runtime::denominator(exact.value()))};
  const bool is_power = exact.is(Op::power) && exact[1].type() == Type::nat;
  const bool is_sum = exact.is(Op::add) || exact.is(Op::subtract);
  if (exact.size() > largest_tree || !(is_power || is_sum || exact.is(Op::multiply) || exact.is(Op::divide)))
    return {make(Op::numerator, {exact}), make(Op::denominator, {exact})};
  const Fraction x = fraction_of(exact[0]), y = fraction_of(exact[1]);
  if (is_power) return {make(Op::power, {x.top, y.top}), make(Op::power, {x.bottom, y.top})};
  if (exact.is(Op::divide)) return {product(x.top, y.bottom), product(x.bottom, y.top)};
  return {
      is_sum ? make(exact.op(), {product(x.top, y.bottom), product(y.top, x.bottom)}) : product(x.top, y.top),
      product(x.bottom, y.bottom)};
}

class OnNaturals final : public Translator {
 public:
  using Translator::Translator;

 private:
  Type representation(Type) const override { return Type::nat; }

  Expr convert(const Expr& code, Type from, Type to) override {
    if (from == to) return code;
    const Expr integer = from == Type::nat        ? call("int_from_nat", {code})
                         : from == Type::rational ? call("rat_top", {code})
                                                  : code;
    return to == Type::nat        ? call("int_size", {integer})
           : to == Type::rational ? call("rat_from_int", {integer})
                                  : integer;
  }

  Expr constant_code(const Expr& node) {
    if (node.type() == Type::nat) return node;
    runtime::Context& context = workbench().context();
    const ir::Value& top = runtime::numerator(node.value());
    const Expr code =
        call("int_signed", {constant(runtime::sign(top) < 0), constant(runtime::absolute(context, top))});
    if (node.is_integer()) return code;
    return call("nat_pair",
                {code, constant(runtime::subtract(context, runtime::denominator(node.value()), 1))});
  }

  static Type working_type(const Expr& node) {
    Type type = node.is(Op::divide) || node.is(Op::subtract) || node.is(Op::power) ? node.type() : Type::nat;
    for (const Expr& operand : node.operands()) type = std::max(type, operand.type());
    return type;
  }

  // What the definition of the operation on this type gives.
  static Type result_type(Op op, Type working) {
    if (op == Op::less) return Type::nat;
    return op == Op::quotient || op == Op::sign ? Type::integer : working;
  }

  Expr operation(const Expr& node) override {
    if (node.is(Op::constant)) return constant_code(node);
    if (node.is(Op::numerator)) return call("rat_top", {translate(node[0], Type::rational)});
    if (node.is(Op::denominator)) return call("rat_bottom", {translate(node[0], Type::rational)});
    if (node.is(Op::floor)) {
      const auto [top, bottom] = fraction_of(node[0]);
      return translate(bottom.is_constant(1) ? top : quotient(top, bottom), node.type());
    }
    // Of the library's operands only those of gcd may be negative, and their signs do not matter.
    const Type working = node.op() >= Op::gcd ? Type::nat : working_type(node);
    std::vector<Expr> operands;
    for (const Expr& operand : node.operands()) {
      const bool is_exponent = node.is(Op::power) && !operands.empty();
      operands.push_back(translate(operand, !is_exponent                ? working
                                            : working == Type::rational ? Type::integer
                                                                        : Type::nat));
    }
    // Each number has one code.
    if (working == Type::nat || node.is(Op::equal)) return make(node.op(), std::move(operands));
    const Expr result =
        call((working == Type::integer ? "int_" : "rat_") + std::string(ir::name_of(node.op())),
             std::move(operands));
    return convert(result, result_type(node.op(), working), node.type());
  }
};

}  // namespace

ir::Function on_naturals(Workbench& workbench, const ir::Function& function) {
  return OnNaturals(workbench).function(function);
}

}  // namespace primrec::expand
