#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "compiler/syntax/span.h"
#include "runtime/exact/kernel.h"

// The IR: a pure graph, interned so that equal means identical, and freed when the last handle goes.
// Functions are closed, so substitution never looks inside one.
namespace primrec::ir {

using runtime::Type;
using runtime::Value;

enum class Op : std::uint8_t {
  constant,   // value(): an integer, or a fraction in lowest terms
  parameter,  // index() of the enclosing function
  variable,   // index(): a placeholder for what a loop or closure under construction binds

  choose,     // (condition, then, else): only the branch taken is evaluated; non-zero is true
  after,      // (a, b): evaluates a, which may not end, then gives b
  call,       // function()(operands...), each evaluated first
  global,     // function(), which has no parameters, evaluated once for a job
  fold,       // (count, starts..., captures...): see loop.h; read through `component`
  component,  // (fold): its final state number index()
  search,     // (captures...): the least i where function()(i, captures...) is true
  closure,    // (captures...), each evaluated first: function() as a runtime::Closure
  kernel,     // kernel()(operands...)

  // On integers and rationals, as in runtime/exact/arithmetic.h.
  add,
  subtract,
  multiply,
  divide,
  quotient,
  remainder,
  power,
  monus,  // max(a - b, 0)
  minimum,
  maximum,
  less,   // 0 or 1
  equal,  // 0 or 1
  absolute,
  sign,
  floor,
  numerator,    // in lowest terms
  denominator,  // in lowest terms

  // On integers. All are total: those meant for naturals read a negative operand as 0.
  gcd,
  isqrt,
  iroot,  // (x, k); 0 if k = 0
  ilog,   // (base, x); 0 if base < 2 or x = 0
  bitlength,
  bit,  // (x, i)
  popcount,
  factorial,
  binomial,
  isprime,
  power_mod,  // (base, exponent, m) = base^exponent % m, for a natural exponent and any integers base and m
};

constexpr bool is_arithmetic(Op op) { return op >= Op::add; }

// What evaluating an expression may involve, through calls and loop bodies too.
enum Trait : std::uint8_t {
  may_diverge = 1,  // a search: it must run even if its value is unused
  may_fail = 2,     // such as a division by zero; limits do not count
  has_loop = 4,
  has_call = 8,
  has_parameter = 16,  // of the enclosing function
};

// The part of a node or function that its handles use.
struct Interned {
  mutable std::atomic<std::uint32_t> references = 0;
  bool is_function = false;
  std::uint8_t traits = 0;
  std::uint64_t hash = 0;
  std::uint64_t size = 0;
};

void release_last(const Interned* interned);

class Handle {
 public:
  Handle() = default;
  Handle(const Handle& other) : Handle(other.interned_) {}
  Handle(Handle&& other) noexcept : interned_(std::exchange(other.interned_, nullptr)) {}
  Handle& operator=(Handle other) noexcept {
    std::swap(interned_, other.interned_);
    return *this;
  }
  ~Handle() {
    if (interned_ && interned_->references.fetch_sub(1, std::memory_order_acq_rel) == 1)
      release_last(interned_);
  }

  explicit operator bool() const { return interned_ != nullptr; }
  bool operator==(const Handle& other) const = default;
  // Of the structure alone, so it gives an order that is the same in every run.
  std::uint64_t hash() const { return interned_->hash; }
  // Nodes when written out as a tree, with loop bodies but not callees. It saturates at 2^62.
  std::uint64_t size() const { return interned_->size; }
  // Whether it has any of these traits.
  bool has(unsigned traits) const { return (interned_->traits & traits) != 0; }
  unsigned traits() const { return interned_->traits; }

 protected:
  friend class Interner;
  explicit Handle(const Interned* interned) : interned_(interned) {
    if (interned_) interned_->references.fetch_add(1, std::memory_order_relaxed);
  }

  const Interned* interned_ = nullptr;
};

class Function;

class Expr : public Handle {
 public:
  Op op() const;
  // `nat` on a parameter, variable or loop state is a promise; elsewhere it follows from the operands' types.
  Type type() const;
  std::span<const Expr> operands() const;
  const Expr& operator[](std::size_t position) const { return operands()[position]; }
  const Value& value() const;
  std::uint64_t index() const;
  const Function& function() const;
  const runtime::Kernel& kernel() const;
  // Bit (index mod 64) is set for each variable in it: a quick proof that one does not occur.
  std::uint64_t variable_mask() const;

  bool is(Op other) const { return op() == other; }
  bool is_constant(std::int64_t small) const {
    return is(Op::constant) && value().is_small() && value().small() == small;
  }
  bool is_integer() const { return type() <= Type::integer; }
};

// For messages only. It is no part of a function's identity: equal functions share the latest one given.
struct Origin {
  std::string name;
  syntax::Span span;
};

class Function : public Handle {
 public:
  std::span<const Type> parameters() const;
  // One, except in the body of a fold.
  std::span<const Expr> results() const;
  const Expr& result() const { return results().front(); }
  // The longest chain of calls that starts here.
  std::uint32_t call_depth() const;
  Origin origin() const;
};

struct Node : Interned {
  Op op = Op::constant;
  Type type = Type::nat;
  std::uint64_t index = 0;
  std::uint64_t variable_mask = 0;
  std::uint32_t call_depth = 0;
  Value value;
  Function function;
  const runtime::Kernel* kernel = nullptr;
  std::vector<Expr> operands;
};

inline Op Expr::op() const { return static_cast<const Node*>(interned_)->op; }
inline Type Expr::type() const { return static_cast<const Node*>(interned_)->type; }
inline std::span<const Expr> Expr::operands() const { return static_cast<const Node*>(interned_)->operands; }
inline const Value& Expr::value() const { return static_cast<const Node*>(interned_)->value; }
inline std::uint64_t Expr::index() const { return static_cast<const Node*>(interned_)->index; }
inline const Function& Expr::function() const { return static_cast<const Node*>(interned_)->function; }
inline const runtime::Kernel& Expr::kernel() const { return *static_cast<const Node*>(interned_)->kernel; }
inline std::uint64_t Expr::variable_mask() const {
  return static_cast<const Node*>(interned_)->variable_mask;
}

}  // namespace primrec::ir

template <>
struct std::hash<primrec::ir::Expr> {
  std::size_t operator()(const primrec::ir::Expr& expr) const noexcept { return expr.hash(); }
};

template <>
struct std::hash<primrec::ir::Function> {
  std::size_t operator()(const primrec::ir::Function& function) const noexcept { return function.hash(); }
};
