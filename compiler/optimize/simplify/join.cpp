#include "compiler/optimize/simplify/cases.h"
#include "compiler/optimize/simplify/rules.h"

namespace primrec::optimize {
namespace {

constexpr std::uint64_t largest_branch_to_merge = 160;

// Whether a fold takes no step, and its start keeps the promise of a natural state.
bool is_idle(Simplifier& simplifier, const Expr& fold) {
  for (std::size_t i = 1; i <= ir::state_count(fold); ++i)
    if (fold.function().parameters()[i] == Type::nat && !simplifier.refutes(less(fold[i], 0))) return false;
  return simplifier.refutes(less(0, fold[0]));
}

// Whether a power or factorial is known to be small here.
bool is_tame(Simplifier& simplifier, const Expr& steep) {
  constexpr std::int64_t small_operand = 1000;
  return simplifier.refutes(less(small_operand, steep.operands().back())) ||
         (steep.is(Op::power) && simplifier.refutes(less(1, ir::make(Op::absolute, {steep[0]}))));
}

// Whether evaluating it, instead of the other branch, costs next to nothing.
bool is_harmless(Simplifier& simplifier, const Expr& expr, const Expr& other, const Expr& condition) {
  return !find_node({&expr, 1}, [&](const Expr& node) {
    if (!is_steep(node) && !node.function()) return false;
    if (is_comparison(condition) && ir::depends_on(condition, node)) return false;
    if (is_steep(node)) return !ir::depends_on(other, node) && !is_tame(simplifier, node);
    return !node.is(Op::fold) || !is_idle(simplifier, node);
  });
}

// Whether `wide` also gives the value of the other branch, in that branch's case.
bool covers(Simplifier& simplifier, const Expr& wide, const Expr& other, const Expr& condition,
            bool other_case) {
  if (wide.is(Op::constant) && other.is(Op::constant)) return false;
  if (wide.size() > largest_branch_to_merge || other.size() > wide.size() + 8) return false;
  const Assumption assumption(simplifier, condition, other_case);
  return simplifier.proves_equal(wide, other) && is_harmless(simplifier, wide, other, condition);
}

// One comparison that means the same as a combination of two on the same quantity, or null.
Expr single_comparison(Simplifier& simplifier, const Expr& combined, const Expr& first, const Expr& second) {
  if (!is_comparison(first) || !is_comparison(second)) return {};
  const Polynomial& margin = simplifier.normal_form().margin(first);
  const Polynomial& other = simplifier.normal_form().margin(second);
  if (!(margin - other).is_constant() && !(margin + other).is_constant()) return {};
  for (const std::int64_t shift : {0, 1, -1, 2}) {
    const Expr shifted = simplifier.express(margin + shift);
    for (const Expr& candidate : {equal(shifted, 0), less(0, shifted)})
      for (const Expr& signed_candidate : {candidate, negation(candidate)})
        if (simplifier.rules_out(select(combined, signed_candidate, negation(signed_candidate)), false))
          return simplifier.simplify(signed_candidate);
  }
  return {};
}

// if c then a else (if d then a else b) is one choice, if `c or d` is one comparison.
Expr fuse_nested(Simplifier& simplifier, const Expr& condition, bool leaf_case, const Expr& leaf,
                 const Expr& nested) {
  if (!nested.is(Op::choose) && !is_comparison(nested)) return {};
  auto [inner, then, otherwise] = branch_of(nested);
  if (then != leaf && otherwise != leaf) return {};
  bool inner_case = then == leaf;
  const Expr rest = inner_case ? otherwise : then;
  inner = without_negations(inner, inner_case);
  const Expr combined =
      either(leaf_case ? condition : negation(condition), inner_case ? inner : negation(inner));
  const Expr fused = single_comparison(simplifier, combined, condition, inner);
  return fused ? simplifier.simplify(ir::choose(fused, leaf, rest)) : Expr();
}

// Where the branches differ by a constant, or by a multiple of what the condition measures, no choice is
// needed.
Exprs branch_free_forms(Simplifier& simplifier, const Expr& condition, const Expr& then,
                        const Expr& otherwise) {
  const Polynomial difference = simplifier.polynomial(then) - simplifier.polynomial(otherwise);
  if (difference.is_constant()) {
    if (!is_boolean(condition) || then.is(Op::constant)) return {};
    const Number step = difference.constant_term();
    return {step > 0 ? otherwise + times(step, condition) : then + times(-step, negation(condition))};
  }
  if (!is_comparison(condition) || !condition.is(Op::less)) return {};
  const Polynomial& margin = simplifier.normal_form().margin(condition);
  if (margin.is_constant()) return {};
  const Number slope = difference.terms().front().coefficient / margin.terms().front().coefficient;
  for (const Polynomial& excess : {margin, margin + 1}) {
    if (excess.scaled(slope) != difference) continue;
    Exprs forms{ir::make(slope > 0 ? Op::maximum : Op::minimum, {then, otherwise})};
    if (slope.is_integer()) {
      forms.insert(forms.begin(), otherwise + times(slope, natural(simplifier.express(excess))));
      forms.insert(forms.begin(), then + times(slope, natural(simplifier.express(-excess))));
    }
    if (slope > 0 && simplifier.polynomial(then + otherwise).is_zero())
      forms.push_back(ir::make(Op::absolute, {then.size() <= otherwise.size() ? then : otherwise}));
    return forms;
  }
  return {};
}

}  // namespace

Expr join(Simplifier& simplifier, const Expr& written_condition, const Expr& first, const Expr& second) {
  bool truth = true;
  const Expr condition = without_negations(simplifier.simplify(written_condition), truth);
  const Expr& then = truth ? first : second;
  const Expr& otherwise = truth ? second : first;
  if (condition.is(Op::constant)) return condition.is_constant(0) ? otherwise : then;
  Expr best = ir::choose(condition, then, otherwise);
  if (!all_pure_integers(best.operands())) return best;
  if (then == otherwise) return then;
  if (then.is(Op::constant) && otherwise.is(Op::constant)) return simplifier.simplify(best);
  if (simplifier.exhausted()) return best;
  const bool then_is_smaller = then.size() < otherwise.size();
  for (const bool keep_then : {then_is_smaller, !then_is_smaller})
    if (covers(simplifier, keep_then ? then : otherwise, keep_then ? otherwise : then, condition, !keep_then))
      return keep_then ? then : otherwise;
  if (Expr fused = fuse_nested(simplifier, condition, true, then, otherwise)) return fused;
  if (Expr fused = fuse_nested(simplifier, condition, false, otherwise, then)) return fused;
  if (best.has(ir::has_loop | ir::has_call)) return best;
  for (const Expr& form : branch_free_forms(simplifier, condition, then, otherwise))
    if (const Expr candidate = simplifier.simplify(form); candidate.size() < best.size()) best = candidate;
  return best;
}

Exprs join(Simplifier& simplifier, const Expr& condition, const Exprs& then, const Exprs& otherwise) {
  Exprs joined;
  for (std::size_t i = 0; i < then.size(); ++i)
    joined.push_back(join(simplifier, condition, then[i], otherwise[i]));
  return joined;
}

}  // namespace primrec::optimize
