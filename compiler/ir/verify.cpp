#include "compiler/ir/verify.h"

#include <algorithm>
#include <stdexcept>

#include "compiler/ir/build.h"
#include "compiler/ir/loop.h"
#include "compiler/ir/print.h"
#include "compiler/ir/reach.h"

namespace primrec::ir {
namespace {

bool fits(Type actual, Type expected) {
  if (expected == Type::object) return actual == expected;
  return actual <= std::max(expected, Type::integer);
}

bool all_fit(std::span<const Expr> values, std::span<const Type> types) {
  return std::ranges::equal(values, types,
                            [](const Expr& value, Type type) { return fits(value.type(), type); });
}

std::size_t arity_of(Op op) {
  switch (op) {
    case Op::absolute:
    case Op::sign:
    case Op::floor:
    case Op::numerator:
    case Op::denominator:
    case Op::isqrt:
    case Op::bitlength:
    case Op::popcount:
    case Op::factorial:
    case Op::isprime: return 1;
    case Op::choose:
    case Op::power_mod: return 3;
    default: return 2;
  }
}

// Each of these gives what is wrong with a node, or null.
const char* arithmetic_fault(const Expr& node) {
  if (node.operands().size() != arity_of(node.op())) return "a wrong number of operands";
  const Type widest = node.op() >= Op::gcd ? Type::integer : Type::rational;
  if (std::ranges::any_of(node.operands(), [&](const Expr& operand) { return operand.type() > widest; }))
    return "an operand of too wide a type";
  return node.is(Op::power) && !node[1].is_integer() ? "an exponent that is no integer" : nullptr;
}

const char* fold_fault(const Expr& node) {
  const Function& body = node.function();
  if (body.parameters().size() < body.results().size() || !all_fit(node.operands(), body.parameters()))
    return "a count, start or capture that does not fit the body";
  if (body.parameters()[0] != Type::nat) return "an index that is no nat";
  if (body.result().type() > Type::rational) return "a stop condition that is not exact";
  if (!all_fit(body.results().subspan(1), body.parameters().subspan(1, state_count(node))))
    return "a next state that does not fit the state";
  return nullptr;
}

const char* binder_fault(const Expr& node) {
  const Function& body = node.function();
  if (body.results().size() != 1) return "a function with several results";
  if (body.parameters().size() < node.operands().size()) return "too many operands";
  const std::size_t own = body.parameters().size() - node.operands().size();
  if (!node.is(Op::closure) && own != (node.is(Op::search) ? 1 : 0)) return "a wrong number of operands";
  return all_fit(node.operands(), body.parameters().subspan(own)) ? nullptr : "an operand of too wide a type";
}

const char* fault(const Expr& node, const Function& function) {
  if (!node.is(Op::component) && !node.is(Op::after) &&
      std::ranges::any_of(node.operands(), [](const Expr& operand) { return operand.is(Op::fold); }))
    return "a fold used as a value";
  switch (node.op()) {
    case Op::constant:
    case Op::kernel: return nullptr;
    case Op::variable: return "a free variable";
    case Op::parameter:
      return node.index() < function.parameters().size() &&
                     fits(function.parameters()[node.index()], node.type())
                 ? nullptr
                 : "a parameter that the function lacks";
    case Op::choose: return node[0].type() <= Type::rational ? nullptr : "a condition that is not exact";
    case Op::after: return node[1].is(Op::fold) ? "a fold used as a value" : nullptr;
    case Op::component:
      return node[0].is(Op::fold) && node.index() < state_count(node[0]) ? nullptr : "no such state";
    case Op::fold: return fold_fault(node);
    case Op::call:
    case Op::global:
    case Op::search:
    case Op::closure: return binder_fault(node);
    default: return arithmetic_fault(node);
  }
}

}  // namespace

void verify(const Function& function) {
  for (const Function& used : reachable_functions({&function, 1}))
    for (const Expr& node : post_order(used.results()))
      if (const char* problem = fault(node, used)) {
        const std::string text = node.size() < 200 ? print(node) : std::string(name_of(node.op()));
        throw std::logic_error(std::string("invalid IR: ") + problem + " in " + text);
      }
}

}  // namespace primrec::ir
