#include "compiler/optimize/simplify/cases.h"
#include "compiler/optimize/simplify/rules.h"
#include "runtime/support/stack.h"

namespace primrec::optimize {
namespace {

constexpr std::uint64_t largest_to_shift = 40;
constexpr std::uint64_t largest_to_split = 150;
constexpr std::uint64_t largest_to_enter = 2000;
constexpr int most_splits = 16;

class Tidier {
 public:
  explicit Tidier(Simplifier& simplifier) : simplifier_(simplifier) {}

  Expr tidy(const Expr& expr) {
    if (expr.operands().empty() || simplifier_.exhausted()) return expr;
    if (const auto found = done_.find(expr); found != done_.end()) return found->second;
    return done_[expr] = with_stack([&] { return tidy_node(expr); });
  }

  Expr split(const Expr& expr) {
    int splits_left = most_splits;
    const Expr cases =
        expr.size() <= largest_to_split && is_pure_integer(expr) ? by_cases(expr, splits_left) : Expr();
    return cases ? cases : expr;
  }

 private:
  // A quotient by a constant, corrected by a test of the remainder, may be the quotient of a neighbouring
  // number.
  Expr as_shifted_quotient(const Expr& expr) {
    if (expr.size() > largest_to_shift || !is_pure_integer(expr) || expr.has(ir::has_loop | ir::has_call))
      return {};
    const Expr rest = find_node(
        {&expr, 1}, [](const Expr& node) { return node.is(Op::remainder) && node[1].is(Op::constant); });
    if (!rest || !all_pure_integers(rest.operands()) || !ir::depends_on(expr, quotient(rest[0], rest[1])))
      return {};
    const Number divisor = *number_of(rest[1]);
    for (const Number& shift : {Number(1), Number(-1), divisor - 1})
      for (const std::int64_t offset : {0, 1, -1}) {
        const Expr candidate = plus(quotient(plus(rest[0], shift), divisor), offset);
        if (simplifier_.rules_out(equal(candidate, expr), false)) return simplifier_.simplify(candidate);
      }
    return {};
  }

  Expr tidy_node(const Expr& expr) {
    if (Expr shifted = as_shifted_quotient(expr); shifted && shifted.size() < expr.size()) return shifted;
    if (expr.size() <= largest_to_split && has_several_cases(expr))
      if (Expr cases = split(expr); cases.size() < expr.size() + (has_several_cases(cases) ? 0 : 1))
        return cases;
    if (!expr.is(Op::choose) || !is_pure_integer(expr[0]) || expr.size() > largest_to_enter) {
      const Expr result = map_operands(expr, [&](const Expr& operand) { return tidy(operand); });
      return result == expr ? expr : simplifier_.simplify(result);
    }
    const Expr condition = tidy(expr[0]);
    const auto branch = [&](const Expr& value, bool truth) {
      if (value.operands().empty() || value.has(ir::has_loop | ir::has_call)) return tidy(value);
      return assuming(simplifier_, condition, truth, [&] { return Tidier(simplifier_).tidy(value); });
    };
    return join(simplifier_, condition, branch(expr[1], true), branch(expr[2], false));
  }

  // A lone choice at the top is already split.
  static bool has_several_cases(const Expr& expr) {
    return static_cast<bool>(find_node(expr.operands(), &is_branching));
  }

  // An undecided condition with no choice inside it, among those that are always evaluated; or null.
  Expr first_condition(const Expr& expr) {
    if (!expr.is(Op::choose) && !ir::is_arithmetic(expr.op())) return {};
    const bool first_only = expr.is(Op::choose) || expr.is(Op::power);
    for (const Expr& operand : expr.operands().first(first_only ? 1 : expr.operands().size()))
      if (Expr inner = first_condition(operand)) return inner;
    if (expr.is(Op::isprime) && is_pure(expr)) return expr;
    if (!is_branching(expr)) return {};
    const Expr condition = simplifier_.simplify(branch_of(expr).condition);
    return condition.is(Op::constant) ? Expr() : condition;
  }

  Expr by_cases(const Expr& expr, int& splits_left) {
    const Expr condition = first_condition(expr);
    if (!condition) return expr;
    if (--splits_left < 0 || simplifier_.exhausted()) return {};
    const auto branch = [&](bool truth) {
      return assuming(simplifier_, condition, truth,
                      [&] { return by_cases(simplifier_.simplify(expr), splits_left); });
    };
    const Expr then = branch(true);
    const Expr otherwise = then ? branch(false) : Expr();
    return otherwise ? join(simplifier_, condition, then, otherwise) : Expr();
  }

  Simplifier& simplifier_;
  std::unordered_map<Expr, Expr> done_;
};

}  // namespace

Expr tidy(Simplifier& simplifier, const Expr& expr) {
  return Tidier(simplifier).tidy(simplifier.simplify(expr));
}

Expr as_cases(Simplifier& simplifier, const Expr& expr) {
  return Tidier(simplifier).split(simplifier.simplify(expr));
}

}  // namespace primrec::optimize
