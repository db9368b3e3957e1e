// Loops that undo a pairing function, or keep a pair as their state.
//
// An equation a w^2 + b w + c u = n, where w = u + v for naturals u and v, has at most one solution if the
// left side grows by more than c w from w to w + 1. Then w is the largest with a w^2 + b w <= n. Cantor's
// pairing is such a one.

#include "compiler/optimize/loops/ladder.h"
#include "compiler/optimize/simplify/cases.h"

namespace primrec::optimize {
namespace {

std::optional<Number> constant_of(const Polynomial& polynomial) {
  if (!polynomial.is_constant()) return {};
  return polynomial.constant_term();
}

struct Unknowns {
  Expr u;
  Expr v;
};

// The solution (u, v) as expressions in the rest of the equation, which is 0 = margin. It is negative or does
// not fit where there is none.
std::optional<Unknowns> solve_for(Simplifier& simplifier, Polynomial margin, const Unknowns& unknowns,
                                  Expr& fits) {
  const Expr w = ir::fresh_variable(Type::nat);
  margin = margin.scaled(margin.denominator());
  if (margin.coefficients_in(unknowns.v).back().constant_term() < 0) margin = -margin;
  const std::vector<Polynomial> in_u =
      margin.with(unknowns.v, Polynomial::of_atom(w) - Polynomial::of_atom(unknowns.u))
          .coefficients_in(unknowns.u);
  const std::vector<Polynomial> in_w = in_u[0].coefficients_in(w);
  if (in_u.size() != 2 || in_w.size() != 3) return {};
  const std::optional<Number> a = constant_of(in_w[2]);
  const std::optional<Number> b = constant_of(in_w[1]);
  const std::optional<Number> c = constant_of(in_u[1]);
  if (!a || !b || !c || *c <= 0 || *a * 2 < *c || *a + *b <= 0) return {};
  const Expr n = simplifier.express(-in_w[0]);
  const Expr sum = quotient(minus(ir::make(Op::isqrt, {plus(times(*a * 4, n), *b * *b)}), *b), *a * 2);
  const Expr excess = n - sum * plus(times(*a, sum), *b);
  fits = equal(remainder(excess, *c), 0);
  return Unknowns{quotient(excess, *c), sum - quotient(excess, *c)};
}

Solution solve_with(Simplifier& simplifier, const ir::Loop& loop, const Expr& equation,
                    const Unknowns& unknowns) {
  Expr fits;
  const std::optional<Unknowns> values =
      solve_for(simplifier, simplifier.normal_form().margin(equation), unknowns, fits);
  if (!values || depends_on_any(values->v, variables_of(loop)) || ir::depends_on(values->v, unknowns.u) ||
      ir::depends_on(values->v, unknowns.v))
    return {};
  // The loop is solved for any two numbers, so that it need not reason about the root.
  const Exprs names{ir::fresh_variable(Type::integer), ir::fresh_variable(Type::integer),
                    ir::fresh_variable(Type::nat)};
  const Expr solved = both(names[2], both(equal(unknowns.u, names[0]), equal(unknowns.v, names[1])));
  ir::Loop named = loop;
  if (named.stop) named.stop = replace(named.stop, equation, solved);
  for (Expr& next : named.next) next = replace(next, equation, solved);
  Solution solution = try_solving(simplifier, named);
  if (!solution) return {};
  for (Expr& value : *solution)
    value = simplifier.simplify(replace(value, names, Exprs{values->u, values->v, fits}));
  return solution;
}

Expr triangle(const Expr& side) { return quotient(side * plus(side, 1), 2); }
Expr cantor_pair(const Expr& u, const Expr& v) { return triangle(u + v) + u; }
Expr cantor_root(const Expr& pair) { return ir::make(Op::isqrt, {plus(times(8, pair), 1)}); }

// Each case is taken apart on its own, as only a polynomial shows its root.
Unknowns cantor_halves(Simplifier& simplifier, const Expr& pair) {
  if (pair.is(Op::choose)) {
    const auto branch = [&](bool truth) {
      return assuming(simplifier, pair[0], truth,
                      [&] { return cantor_halves(simplifier, pair[truth ? 1 : 2]); });
    };
    const Unknowns then = branch(true);
    const Unknowns otherwise = branch(false);
    return {join(simplifier, pair[0], then.u, otherwise.u), join(simplifier, pair[0], then.v, otherwise.v)};
  }
  const Expr sum = tidy(simplifier, quotient(minus(cantor_root(pair), 1), 2));
  const Expr u = tidy(simplifier, pair - triangle(sum));
  return {u, tidy(simplifier, sum - u)};
}

}  // namespace

Solution solve_pairing_equation(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  for (const Expr& node : ir::post_order(loop.next)) {
    if (!node.is(Op::equal) || !is_comparison(node)) continue;
    const std::vector<Polynomial> in_index =
        simplifier.normal_form().margin(node).coefficients_in(loop.index);
    if (in_index.size() != 3 || in_index[1].atoms().size() != 1) continue;
    const Expr other = in_index[1].atoms().front();
    if (other.type() != Type::nat || depends_on_any(other, variables_of(loop))) continue;
    for (const Unknowns& unknowns : {Unknowns{other, loop.index}, Unknowns{loop.index, other}})
      if (Solution solution = solve_with(simplifier, loop, node, unknowns)) return solution;
  }
  return {};
}

// Every natural is one Cantor pair, so a state that each step takes apart and pairs again may stay apart.
Solution solve_paired_state(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  if (stops_early(loop)) return {};
  const Expr root = find_node(
      loop.next, [&](const Expr& node) { return node.is(Op::isqrt) && depends_on_any(node, loop.state); });
  for (std::size_t i = 0; root && i < loop.state.size(); ++i) {
    if (loop.state[i].type() != Type::nat || root != simplifier.simplify(cantor_root(loop.state[i])))
      continue;
    const Exprs halves{ir::fresh_variable(Type::nat), ir::fresh_variable(Type::nat)};
    ir::Loop apart = loop;
    for (Expr& next : apart.next)
      next = tidy(simplifier, replace(next, loop.state[i], cantor_pair(halves[0], halves[1])));
    const auto split = [&](Exprs& values, const Unknowns& parts) {
      values[i] = parts.u;
      values.push_back(parts.v);
    };
    split(apart.state, {halves[0], halves[1]});
    split(apart.start, cantor_halves(simplifier, loop.start[i]));
    split(apart.next, cantor_halves(simplifier, as_cases(simplifier, apart.next[i])));
    // A root of one half may remain: that is a pair within the pair.
    const auto mixes_halves = [&](const Expr& node) {
      return node.is(Op::isqrt) && ir::depends_on(node, halves[0]) && ir::depends_on(node, halves[1]);
    };
    if (find_node(apart.next, mixes_halves)) return {};
    Exprs state = solve_loop(simplifier, apart);
    state[i] = cantor_pair(natural(state[i]), natural(state.back()));
    state.pop_back();
    return simplifier.simplify(state);
  }
  return {};
}

}  // namespace primrec::optimize
