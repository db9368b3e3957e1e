// Tests of divisibility that come to one test:
//   d divides a and b     exactly when it divides gcd(a, b);
//   a and b divide m      exactly when their least common multiple does;
//   y divides c * k       exactly when y // gcd(c, y) divides k.

#include "compiler/optimize/loops/ladder.h"
#include "compiler/optimize/simplify/cases.h"

namespace primrec::optimize {
namespace {

constexpr std::size_t most_remainders = 4;

// All the `remainders` are 0 exactly when `fused` is, in which `name`, if there is one, stands for the
// magnitude of `value`. That spares the prover a formula of no use to it.
struct Fusion {
  Exprs remainders;
  Expr fused;
  Expr name = {};
  Expr value = {};
};

Expr gcd_of(const Expr& a, const Expr& b) { return ir::make(Op::gcd, {a, b}); }

std::optional<Fusion> fusion_of(const Expr& a, const Expr& b, const Exprs& variables) {
  const auto are_fixed = [&](std::size_t operand) {
    return !depends_on_any(a[operand], variables) && !depends_on_any(b[operand], variables);
  };
  if (a[1] == b[1] && are_fixed(0)) return Fusion{{a, b}, remainder(gcd_of(a[0], b[0]), a[1])};
  if (a[0] != b[0] || !are_fixed(1) || (a[1].is(Op::constant) && b[1].is(Op::constant))) return {};
  const Expr name = ir::fresh_variable(Type::nat);
  return Fusion{{a, b}, remainder(a[0], name), name, quotient(a[1], gcd_of(a[1], b[1])) * b[1]};
}

std::optional<Fusion> fusion_of(Simplifier& simplifier, const Expr& rest, const ir::Loop& loop) {
  const Exprs variables = variables_of(loop);
  const std::vector<Polynomial> parts = simplifier.polynomial(rest[0]).coefficients_in(loop.index);
  if (parts.size() != 2 || parts[1].is_constant() || parts[1].denominator() != 1) return {};
  const Expr factor = simplifier.express(parts[1]);
  const auto [offset, left] = parts[0].divided_by(parts[1]);
  if (!left.is_zero() || depends_on_any(factor, variables) || depends_on_any(rest[1], variables)) return {};
  const Expr name = ir::fresh_variable(Type::nat);
  const Expr common = gcd_of(factor, rest[1]);
  return Fusion{{rest},
                remainder(loop.index + simplifier.express(offset), name),
                name,
                select(equal(common, 0), 1, quotient(rest[1], common))};
}

// The expression on the fused test, if it only asks whether all the remainders are 0; or null.
Expr on_fused_test(Simplifier& simplifier, const Expr& expr, const Fusion& fusion) {
  const auto with_all = [&](std::int64_t value) {
    return replace(expr, fusion.remainders, Exprs(fusion.remainders.size(), Operand(value)));
  };
  Exprs names;
  Expr sum = Operand(0);
  for (const Expr& rest : fusion.remainders) {
    if (!simplifier.refutes(less(rest, 0))) return {};
    sum = sum + names.emplace_back(ir::fresh_variable(Type::nat));
  }
  const Assumption some_rest(simplifier, less(0, sum));
  if (!simplifier.proves_equal(as_cases(simplifier, replace(expr, fusion.remainders, names)), with_all(1)))
    return {};
  return ir::choose(equal(fusion.fused, 0), with_all(0), with_all(1));
}

Solution solve_fused(Simplifier& simplifier, ir::Loop loop, const std::optional<Fusion>& fusion) {
  if (!fusion) return {};
  const bool is_least = as_least(loop).has_value();
  Expr& tested = is_least ? loop.stop : loop.next[0];
  tested = assuming(simplifier, less(loop.index, loop.count), true,
                    [&] { return on_fused_test(simplifier, tested, *fusion); });
  if (!tested) return {};
  if (is_least) loop.next[0] = ir::choose(loop.stop, loop.index, loop.state[0]);
  const Expr state = solve_loop(simplifier, loop).front();
  if (!fusion->name) return Exprs{state};
  return Exprs{simplifier.simplify(replace(state, fusion->name, ir::make(Op::absolute, {fusion->value})))};
}

}  // namespace

Solution solve_common_multiples(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  if (loop.state.size() != 1 || (stops_early(loop) && !as_least(loop))) return {};
  Exprs rests = ir::post_order(loop.next);
  std::erase_if(rests, [&](const Expr& node) {
    return !node.is(Op::remainder) || !all_pure_integers(node.operands()) ||
           !ir::depends_on(node, loop.index);
  });
  if (rests.size() > most_remainders) return {};
  for (std::size_t i = 0; i < rests.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      if (Solution solution =
              solve_fused(simplifier, loop, fusion_of(rests[j], rests[i], variables_of(loop))))
        return solution;
    if (Solution solution = solve_fused(simplifier, loop, fusion_of(simplifier, rests[i], loop)))
      return solution;
  }
  return {};
}

}  // namespace primrec::optimize
