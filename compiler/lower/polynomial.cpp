#include "compiler/lower/polynomial.h"

#include <algorithm>
#include <unordered_map>

#include "compiler/ir/build.h"
#include "compiler/ir/loop.h"
#include "runtime/real/kernels.h"
#include "runtime/support/stack.h"

namespace primrec::lower {
namespace {

using ir::Expr;
using ir::Op;
namespace kernels = runtime::kernels;

constexpr std::size_t max_nodes = 200'000;

// A function with a `real` parameter computes the same polynomial through these kernels.
std::optional<Op> exact_counterpart(const runtime::Kernel& kernel) {
  if (&kernel == &kernels::real_add) return Op::add;
  if (&kernel == &kernels::real_subtract) return Op::subtract;
  if (&kernel == &kernels::real_multiply) return Op::multiply;
  if (&kernel == &kernels::real_divide) return Op::divide;
  if (&kernel == &kernels::real_power) return Op::power;
  return std::nullopt;
}

class Reader {
 public:
  Reader(const Expr& variable, const syntax::Span& span) : span_(span) {
    known_[variable] = {variable, ir::constant(1)};
  }

  Polynomial read(const Expr& expr) {
    if (const auto found = known_.find(expr); found != known_.end()) return found->second;
    if (known_.size() > max_nodes) refuse("it is too large");
    const Polynomial result = with_stack([&] { return analyse(expr); });
    return known_[expr] = result;
  }

 private:
  static bool is_coefficient(const Polynomial& polynomial) { return polynomial.degree_bound.is_constant(0); }

  [[noreturn]] void refuse(const std::string& reason) const {
    throw syntax::CompileError(span_,
                               "'algebraic' needs a polynomial with rational coefficients, but " + reason);
  }

  Polynomial analyse(const Expr& expr) {
    if (expr.is(Op::kernel) && &expr.kernel() == &kernels::real_negate)
      return arithmetic(Op::subtract, read(ir::constant(0)), read(expr[0]), expr);
    if (expr.type() <= ir::Type::rational && !holds_unknown(expr)) return {expr, ir::constant(0)};
    if (expr.is(Op::call)) return read(ir::instantiate(expr.function(), expr.operands()).front());
    if (expr.is(Op::component) && ir::state_count(expr[0]) == 1) return loop(ir::open_fold(expr[0]));
    if (expr.is(Op::choose)) return choice(expr);
    const std::optional<Op> op = expr.is(Op::kernel) ? exact_counterpart(expr.kernel()) : expr.op();
    if (!op || !ir::is_arithmetic(*op) || expr.operands().size() != 2) refuse_operation(expr);
    return arithmetic(*op, read(expr[0]), read(expr[1]), expr);
  }

  Polynomial arithmetic(Op op, const Polynomial& a, const Polynomial& b, const Expr& whole) const {
    if (op == Op::power && !b.value.is_integer()) refuse("an exponent is not a whole number");
    const Expr value = ir::make(op, {a.value, b.value});
    if (is_coefficient(a) && is_coefficient(b)) return {value, a.degree_bound};
    switch (op) {
      case Op::add:
      case Op::subtract: return {value, ir::make(Op::maximum, {a.degree_bound, b.degree_bound})};
      case Op::multiply: return {value, a.degree_bound + b.degree_bound};
      case Op::divide:
        if (!is_coefficient(b)) refuse("this divides by the variable");
        return {value, a.degree_bound};
      case Op::power:
        if (b.value.type() != ir::Type::nat) refuse("an exponent may be negative");
        return {value, a.degree_bound * b.value};
      default: refuse_operation(whole);
    }
  }

  Polynomial choice(const Expr& expr) {
    if (holds_unknown(expr[0])) refuse("a condition depends on the variable");
    const Polynomial then = read(expr[1]);
    const Polynomial otherwise = read(expr[2]);
    return {ir::choose(expr[0], then.value, otherwise.value),
            ir::choose(expr[0], then.degree_bound, otherwise.degree_bound)};
  }

  // A second loop of the same length follows the degree of the state.
  Polynomial loop(ir::Loop values) {
    if (holds_unknown(values.count) || (values.stop && !values.stop.is_constant(0)))
      refuse("the length of a loop depends on the variable");
    const Polynomial state = {ir::fresh_variable(ir::Type::rational), ir::fresh_variable(ir::Type::nat)};
    known_[values.state[0]] = state;
    const Polynomial start = read(values.start[0]);
    const Polynomial next = read(values.next[0]);
    const auto run = [&](Expr Polynomial::* part) {
      values.state = {state.*part};
      values.start = {start.*part};
      values.next = {next.*part};
      return ir::component(ir::close(values), 0);
    };
    return {run(&Polynomial::value), run(&Polynomial::degree_bound)};
  }

  // Whether the variable, or the state of a loop that is being read, occurs in it.
  bool holds_unknown(const Expr& expr) {
    if (expr.is(Op::variable)) return known_.contains(expr) && !is_coefficient(known_[expr]);
    if (const auto found = holds_unknown_.find(expr); found != holds_unknown_.end()) return found->second;
    const bool holds = with_stack([&] {
      return std::ranges::any_of(expr.operands(), [&](const Expr& part) { return holds_unknown(part); });
    });
    return holds_unknown_[expr] = holds;
  }

  [[noreturn]] void refuse_operation(const Expr& expr) const {
    refuse(expr.type() == ir::Type::real ? "this involves a real that may be irrational"
                                         : "the variable goes through more than +, -, * and ^");
  }

  const syntax::Span& span_;
  std::unordered_map<Expr, Polynomial> known_;
  std::unordered_map<Expr, bool> holds_unknown_;
};

}  // namespace

Polynomial as_polynomial(const Expr& expr, const Expr& variable, const syntax::Span& span) {
  return Reader(variable, span).read(expr);
}

}  // namespace primrec::lower
