#pragma once

#include "compiler/ir/build.h"
#include "compiler/ir/loop.h"
#include "runtime/real/kernels.h"
#include "runtime/support/function_ref.h"

// Short ways to test and to build the IR.
namespace primrec::expand {

using ir::constant;
using ir::Expr;
using ir::make;
using ir::Op;
using ir::Type;
namespace kernels = runtime::kernels;

template <class... Kernels>
bool applies(const Expr& node, const Kernels&... any_of) {
  return node.is(Op::kernel) && ((&node.kernel() == &any_of) || ...);
}

inline bool is_exact(Type type) { return type <= Type::rational; }
inline bool is_closed(const Expr& node) { return !node.has(ir::has_parameter) && node.variable_mask() == 0; }

// Its function takes the parameters and variables that the node mentions, and its operands are those.
inline Expr closure_of(const Expr& node) { return ir::close_closure({{}, node, {}}); }

// The arguments with which a closure's function is called.
inline std::vector<Expr> with_captures(const Expr& argument, const Expr& closure) {
  std::vector<Expr> arguments = {argument};
  arguments.insert(arguments.end(), closure.operands().begin(), closure.operands().end());
  return arguments;
}

inline Expr call_closure(const Expr& closure, const Expr& argument) {
  return ir::call(closure.function(), with_captures(argument, closure));
}

inline Expr inline_closure(const Expr& closure, const Expr& argument) {
  return ir::instantiate(closure.function(), with_captures(argument, closure)).front();
}

inline Expr power_of_two(const Expr& exponent) { return make(Op::power, {constant(2), exponent}); }

inline Expr quotient(const Expr& a, const Expr& b) { return make(Op::quotient, {a, b}); }

// floor(exact * 2^bits)
inline Expr scaled(const Expr& exact, const Expr& bits) {
  return make(Op::floor, {exact * power_of_two(bits)});
}

// A loop with one state, which starts at 0.
inline Expr iterate(const Expr& count, Type type,
                    FunctionRef<Expr(const Expr& index, const Expr& state)> step) {
  const Expr index = ir::fresh_variable(Type::nat), state = ir::fresh_variable(type);
  return ir::component(ir::close({count, index, {state}, {constant(0)}, {step(index, state)}, {}, 0, {}}), 0);
}

}  // namespace primrec::expand
