#include "compiler/optimize/loops/piece.h"

#include <algorithm>

namespace primrec::optimize {
namespace {

// After a doubt it goes on with arbitrary answers, and its result is thrown away.
class Tracer {
 public:
  Tracer(Inquiry& inquiry, const ir::Loop& loop, const Point& point, Staircases staircases)
      : inquiry_(inquiry),
        simplifier_(inquiry.simplifier),
        loop_(loop),
        point_(point),
        staircases_(staircases),
        variables_(variables_of(loop)) {}

  Piece trace() {
    piece_.stops = stops_early(loop_) && holds(simplifier_.simplify(loop_.stop));
    for (const Expr& next : loop_.next) piece_.next.push_back(resolve(simplifier_.simplify(next)));
    return std::move(piece_);
  }

 private:
  Expr resolve(const Expr& expr) {
    if (inquiry_.doubt || !depends_on_any(expr, variables_)) return expr;
    if (const auto found = resolved_.find(expr); found != resolved_.end()) return found->second;
    return resolved_[expr] = resolve_node(expr);
  }

  Expr resolve_node(const Expr& expr) {
    if (is_branching(expr)) {
      const Branch branch = branch_of(expr);
      return resolve(holds(branch.condition) ? branch.then : branch.otherwise);
    }
    if (!ir::is_arithmetic(expr.op())) return expr;
    if (expr.is(Op::power) && expr[0].is_constant(-1) && expr.is_integer())
      return resolve(minus(1, times(2, remainder(expr[1], 2))));
    const Expr node = map_operands(expr, [&](const Expr& operand) { return resolve(operand); });
    if (!is_staircase(node)) return node;
    piece_.has_staircase = true;
    return staircases_ == Staircases::freeze ? freeze(node) : node;
  }

  bool holds(const Expr& condition) {
    if (!depends_on_any(condition, variables_)) return inquiry_.confirms(condition);
    if (condition.is(Op::choose)) return holds(condition[holds(condition[0]) ? 1 : 2]);
    if (!is_comparison(condition))
      return !holds(equal(condition.is_integer() ? condition : equal(equal(condition, 0), 0), 0));
    const Expr excess = simplifier_.simplify(resolve(condition[1]) - resolve(condition[0]));
    if (condition.is(Op::less)) return is_positive(excess);
    if (!inquiry_.confirms(equal(here(excess), 0))) {
      is_positive(inquiry_.confirms(less(0, here(excess))) ? excess : minus(0, excess));
      return false;
    }
    return !is_positive(excess) && !is_positive(minus(0, excess));
  }

  bool is_positive(const Expr& value) {
    const bool positive = inquiry_.confirms(less(0, here(value)));
    piece_.signature = piece_.signature * 3 + (positive ? 2 : 1);
    guard(positive ? minus(value, 1) : minus(0, value));
    return positive;
  }

  void guard(const Expr& written) {
    if (inquiry_.doubt) return;
    const Expr margin = simplifier_.simplify(written);
    Exprs& guards = piece_.guards;
    if (depends_on_any(margin, variables_) && std::find(guards.begin(), guards.end(), margin) == guards.end())
      guards.push_back(margin);
  }

  Expr here(const Expr& expr) { return simplifier_.simplify(value_at(loop_, expr, point_)); }

  bool is_staircase(const Expr& node) {
    const bool divides = node.is(Op::quotient) || node.is(Op::remainder);
    if (!divides && !node.is(Op::isqrt) && !node.is(Op::ilog)) return false;
    if (!all_pure_integers(node.operands()) || depends_on_any(node, loop_.state)) return false;
    if (!node.is(Op::isqrt) && ir::depends_on(node[divides ? 1 : 0], loop_.index)) return false;
    const Polynomial& argument = simplifier_.polynomial(node[node.is(Op::ilog) ? 1 : 0]);
    const std::vector<Polynomial> coefficients = argument.coefficients_in(loop_.index);
    return coefficients.size() == 2 && coefficients[1].is_constant() &&
           !ir::depends_on(simplifier_.express(coefficients[0]), loop_.index);
  }

  Expr freeze(const Expr& node) {
    if (node.is(Op::remainder)) {
      if (!inquiry_.confirms(less(0, node[1]))) return node;
      return node[0] - node[1] * freeze(quotient(node[0], node[1]));
    }
    const Expr level = here(node);
    const Expr next_level = plus(level, 1);
    if (node.is(Op::quotient)) {
      if (!inquiry_.confirms(less(0, node[1]))) return node;
      guard_range(node[0], level * node[1], next_level * node[1]);
    } else if (node.is(Op::isqrt)) {
      if (!is_positive(plus(node[0], 1))) return Operand(0);
      guard_range(node[0], level * level, next_level * next_level);
    } else {
      if (!inquiry_.confirms(less(1, node[0]))) return node;
      if (!is_positive(node[1])) return Operand(0);
      guard_range(node[1], natural_power(node[0], level), node[0] * natural_power(node[0], level));
    }
    return level;
  }

  void guard_range(const Expr& value, const Expr& low, const Expr& high) {
    guard(value - low);
    guard(minus(high - value, 1));
  }

  Inquiry& inquiry_;
  Simplifier& simplifier_;
  const ir::Loop& loop_;
  const Point& point_;
  Staircases staircases_;
  Exprs variables_;
  Piece piece_;
  std::unordered_map<Expr, Expr> resolved_;
};

}  // namespace

Expr value_at(const ir::Loop& loop, const Expr& expr, const Point& point) {
  Exprs values{point.index};
  values.insert(values.end(), point.state.begin(), point.state.end());
  return replace(expr, variables_of(loop), values);
}

Exprs values_at(const ir::Loop& loop, const Exprs& exprs, const Point& point) {
  Exprs values;
  for (const Expr& expr : exprs) values.push_back(value_at(loop, expr, point));
  return values;
}

std::optional<Piece> piece_at(Inquiry& inquiry, const ir::Loop& loop, const Point& point,
                              Staircases staircases) {
  Piece piece = Tracer(inquiry, loop, point, staircases).trace();
  if (inquiry.doubt) return {};
  return piece;
}

}  // namespace primrec::optimize
