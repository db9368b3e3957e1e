#pragma once

#include "compiler/ir/build.h"
#include "compiler/ir/loop.h"
#include "runtime/support/context.h"

// Short ways to test and to build the IR.
namespace primrec::expand {

template <class... Kernels>
bool applies(const ir::Expr& node, const Kernels&... any_of) {
  return node.is(ir::Op::kernel) && ((&node.kernel() == &any_of) || ...);
}

inline bool is_exact(ir::Type type) { return type <= ir::Type::rational; }
inline bool is_closed(const ir::Expr& node) {
  return !node.has(ir::has_parameter) && node.variable_mask() == 0;
}

// Its function takes the parameters and variables that the node mentions, and its operands are those.
inline ir::Expr closure_of(const ir::Expr& node) { return ir::close_closure({{}, node, {}}); }

// The arguments with which a closure's function is called.
inline std::vector<ir::Expr> with_captures(const ir::Expr& argument, const ir::Expr& closure) {
  std::vector<ir::Expr> arguments = {argument};
  arguments.insert(arguments.end(), closure.operands().begin(), closure.operands().end());
  return arguments;
}

inline ir::Expr call_closure(const ir::Expr& closure, const ir::Expr& argument) {
  return ir::call(closure.function(), with_captures(argument, closure));
}

inline ir::Expr inline_closure(const ir::Expr& closure, const ir::Expr& argument) {
  return ir::instantiate(closure.function(), with_captures(argument, closure)).front();
}

inline ir::Expr power_of_two(const ir::Expr& exponent) {
  return ir::make(ir::Op::power, {ir::constant(2), exponent});
}

inline ir::Expr quotient(const ir::Expr& a, const ir::Expr& b) { return ir::make(ir::Op::quotient, {a, b}); }

// floor(exact * 2^bits)
inline ir::Expr scaled(const ir::Expr& exact, const ir::Expr& bits) {
  return ir::make(ir::Op::floor, {exact * power_of_two(bits)});
}

// A loop with one state, which starts at 0.
inline ir::Expr iterate(const ir::Expr& count, ir::Type type,
                        FunctionRef<ir::Expr(const ir::Expr& index, const ir::Expr& state)> step) {
  const ir::Expr index = ir::fresh_variable(ir::Type::nat), state = ir::fresh_variable(type);
  return ir::component(ir::close({count, index, {state}, {ir::constant(0)}, {step(index, state)}, {}, 0, {}}),
                       0);
}

}  // namespace primrec::expand
