#pragma once

#include <optional>
#include <span>
#include <vector>

#include "compiler/ir/build.h"
#include "compiler/ir/loop.h"
#include "compiler/optimize/algebra/number.h"
#include "runtime/support/function_ref.h"

// Ways to write and take apart expressions. Nothing here simplifies.
namespace primrec::optimize {

using ir::Expr;
using ir::Op;
using ir::Type;
using Exprs = std::vector<Expr>;

// Lets a rule write a number where an expression goes.
struct Operand : Expr {
  Operand(Expr expr) : Expr(std::move(expr)) {}
  Operand(const Number& number) : Expr(ir::constant(number.value())) {}
  Operand(std::int64_t small) : Expr(ir::constant(small)) {}
};

Expr plus(const Operand& a, const Operand& b);
Expr minus(const Operand& a, const Operand& b);
Expr times(const Operand& a, const Operand& b);
Expr quotient(const Operand& a, const Operand& b);
Expr remainder(const Operand& a, const Operand& b);
Expr minimum(const Operand& a, const Operand& b);
// An integer: a negative exponent counts as 0.
Expr natural_power(const Operand& base, const Operand& exponent);
// max(a, 0), with the type nat.
Expr natural(const Expr& a);

Expr less(const Operand& a, const Operand& b);
Expr at_most(const Operand& a, const Operand& b);  // of integers
Expr equal(const Operand& a, const Operand& b);
Expr negation(const Expr& condition);
Expr both(const Expr& a, const Expr& b);
Expr either(const Expr& a, const Expr& b);
Expr implies(const Expr& premise, const Expr& conclusion);
Expr select(const Expr& condition, const Operand& then, const Operand& otherwise);

inline bool is_pure(const ir::Handle& code) { return !code.has(ir::may_diverge | ir::may_fail); }
// Algebra applies to these alone: it may drop, repeat or move them.
inline bool is_pure_integer(const Expr& expr) { return expr.is_integer() && is_pure(expr); }
bool all_pure_integers(std::span<const Expr> exprs);
// Whether it is `less` or `equal` on pure integers.
bool is_comparison(const Expr& expr);
// A factorial, or a power whose exponent is no small constant: it may be vastly larger than its operands.
bool is_steep(const Expr& expr);
std::optional<Number> number_of(const Expr& expr);

// A choice, or an operation that hides one, such as monus or a comparison.
struct Branch {
  Expr condition;
  Expr then;
  Expr otherwise;
};
bool is_branching(const Expr& expr);
Branch branch_of(const Expr& branching);

// A fold that ir::least made.
struct Least {
  Expr count;
  Expr index;
  Expr condition;
};
std::optional<Least> as_least(const ir::Loop& loop);
bool stops_early(const ir::Loop& loop);
bool is_short(const ir::Loop& loop);  // its count is a small constant
bool reads_index(const ir::Loop& loop);
// The index, then the state.
Exprs variables_of(const ir::Loop& loop);
Exprs components_of(const Expr& fold);

// The node on new operands. Exponents and captures that were naturals keep that type, so no type widens.
Expr rebuild(const Expr& expr, Exprs operands);
Expr map_operands(const Expr& expr, FunctionRef<Expr(const Expr&)> change);
// Substitution by `rebuild`.
Expr replace(const Expr& root, std::span<const Expr> keys, std::span<const Expr> values);
Expr replace(const Expr& root, const Expr& key, const Operand& value);
Exprs parameters_of(const ir::Function& function);
Expr inlined(const ir::Function& callee, std::span<const Expr> arguments);

bool depends_on_any(const Expr& root, std::span<const Expr> variables);
// The first node, operands before their users, that passes the test; or null.
Expr find_node(std::span<const Expr> roots, FunctionRef<bool(const Expr&)> test);
// Folds and searches, and calls of functions that have some.
std::size_t loop_count(std::span<const Expr> roots);

}  // namespace primrec::optimize
