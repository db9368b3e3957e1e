#pragma once

#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "compiler/ir/expr.h"

// Builders infer types and traits, and simplify nothing.
namespace primrec::ir {

Expr constant(const Value& exact);
Expr parameter(std::uint64_t index, Type type);
// Different from every other variable.
Expr fresh_variable(Type type);

// For `choose`, `after` and the arithmetic operations.
Expr make(Op op, std::vector<Expr> operands);
Expr call(const Function& callee, std::vector<Expr> arguments);
Expr global(const Function& definition);
// The result has the kernel's type unless the caller knows a narrower one.
Expr apply(const runtime::Kernel& kernel, std::vector<Expr> arguments, std::optional<Type> type = {});
Expr component(const Expr& fold, std::uint64_t index);
Function function(std::vector<Type> parameters, std::vector<Expr> results, const Origin& origin = {});
// A call, global, fold, search or closure, given in closed form.
Expr over_function(Op op, const Function& function, std::vector<Expr> operands, std::uint64_t method = 0);

// The same node on other operands.
Expr with_operands(const Expr& expr, std::vector<Expr> operands);
// The same call, global, fold, search or closure on another function with the same parameters.
Expr with_function(const Expr& expr, const Function& replacement);

inline Expr operator+(const Expr& a, const Expr& b) { return make(Op::add, {a, b}); }
inline Expr operator-(const Expr& a, const Expr& b) { return make(Op::subtract, {a, b}); }
inline Expr operator*(const Expr& a, const Expr& b) { return make(Op::multiply, {a, b}); }
inline Expr choose(const Expr& condition, const Expr& then, const Expr& otherwise) {
  return make(Op::choose, {condition, then, otherwise});
}
inline Expr is_zero(const Expr& a) { return make(Op::equal, {a, constant(0)}); }

using Substitution = std::unordered_map<Expr, Expr>;
// Replaces each key, and adds what it rebuilds to `replacements`, so that several roots can share the work.
Expr substitute(const Expr& root, Substitution& replacements);
// The results of `callee` with these arguments for its parameters. Unused arguments are dropped.
std::vector<Expr> instantiate(const Function& callee, std::span<const Expr> arguments);

bool depends_on(const Expr& root, const Expr& variable);
// Each node below the roots once, operands first. It does not enter functions.
std::vector<Expr> post_order(std::span<const Expr> roots);

std::string_view name_of(Op op);
// What computes an arithmetic operation; constant folding calls it too.
const runtime::Kernel& kernel_of(Op op);

}  // namespace primrec::ir
