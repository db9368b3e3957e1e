#include "compiler/optimize/simplify/simplifier.h"

#include <algorithm>

#include "compiler/optimize/simplify/rules.h"
#include "runtime/support/stack.h"

namespace primrec::optimize {
namespace {

constexpr std::size_t deepest_scope = 48;
constexpr std::uint64_t largest_choice_to_enter = 4000;

// Whether sign * margin >= least, because every other term is a natural.
bool is_plainly_at_least(const Polynomial& margin, std::int64_t sign, std::int64_t least) {
  const auto is_natural = [&](const Polynomial::Term& term) {
    return term.atoms.empty() || (term.coefficient.sign() == sign &&
                                  std::all_of(term.atoms.begin(), term.atoms.end(),
                                              [](const Expr& atom) { return atom.type() == Type::nat; }));
  };
  return margin.constant_term() * sign >= least &&
         std::all_of(margin.terms().begin(), margin.terms().end(), is_natural);
}

// What an operation on rationals comes to when its operands turn out to be integers.
Expr narrow(Simplifier& simplifier, const Expr& node) {
  if ((node.is(Op::floor) || node.is(Op::numerator)) && node[0].is_integer()) return node[0];
  if (node.is(Op::denominator) && is_pure_integer(node[0])) return Operand(1);
  if (node.is(Op::floor) && node[0].is(Op::divide) && is_pure(node) && all_pure_integers(node[0].operands()))
    return simplifier.simplify(quotient(node[0][0], node[0][1]));
  if (node.is_integer() || !all_pure_integers(node.operands())) return {};
  if (node.is(Op::power) && simplifier.refutes(less(node[1], 0)))
    return simplifier.simplify(natural_power(node[0], node[1]));
  if (node.is(Op::divide) && is_pure(node)) {
    const Expr whole = quotient(node[0], node[1]);
    if (simplifier.normal_form().polynomial(whole) != Polynomial::of_atom(whole))
      return simplifier.simplify(whole);
  }
  return {};
}

Expr apply_rule(Simplifier& simplifier, const Expr& node) {
  if (node.is(Op::after)) return is_pure(node[0]) ? node[1] : node;
  if (node.is(Op::component))
    return is_pure(node) && simplifier.refutes(less(0, node[0][0])) ? node[0][1 + node.index()] : node;
  if (!ir::is_arithmetic(node.op())) return node;
  if (Expr folded = fold_constants(node); folded != node) return folded;
  if (Expr narrowed = narrow(simplifier, node)) return narrowed;
  if (!is_pure_integer(node) || !all_pure_integers(node.operands())) return node;
  switch (node.op()) {
    case Op::add:
    case Op::subtract:
    case Op::multiply: return simplify_ring_operation(simplifier, node);
    case Op::power: return simplify_power(simplifier, node);
    case Op::quotient:
    case Op::remainder: return simplify_division(simplifier, node);
    case Op::less:
    case Op::equal: return simplify_comparison(simplifier, node);
    case Op::isqrt: return simplify_square_root(simplifier, node);
    case Op::ilog: return simplify_logarithm(simplifier, node);
    case Op::bit:
      return simplifier.refutes(less(node[1], ir::make(Op::bitlength, {node[0]}))) ? Operand(0) : node;
    case Op::binomial: return simplify_binomial(simplifier, node);
    default: return is_branching(node) ? simplify_extremum(simplifier, node) : node;
  }
}

}  // namespace

Expr Simplifier::simplify(const Expr& expr) {
  if (expr.is(Op::constant)) return expr;
  if (expr.operands().empty()) {
    const Expr known = inherited(expr);
    return known ? known : expr;
  }
  auto& simplified = scopes_.back().simplified;
  if (const auto found = simplified.find(expr); found != simplified.end()) return found->second;
  if (Expr known = inherited(expr)) return known;
  if (--fuel_ < 0 && scopes_.size() > 1) return expr;
  Expr result = with_stack([&] { return simplify_node(expr); });
  if (Expr known = inherited(result)) result = known;
  simplified.insert_or_assign(expr, result);
  simplified.emplace(result, result);
  return result;
}

Exprs Simplifier::simplify(std::span<const Expr> exprs) {
  Exprs results;
  for (const Expr& expr : exprs) results.push_back(simplify(expr));
  return results;
}

Expr Simplifier::inherited(const Expr& expr) const {
  for (const Scope& scope : scopes_)
    if (scope.pinned == expr) return scope.pinned_value;
  return {};
}

Expr Simplifier::simplify_node(const Expr& expr) {
  if (expr.is(Op::choose)) return simplify_choice(expr);
  const Expr node = map_operands(expr, [&](const Expr& operand) { return simplify(operand); });
  if (!node.is(Op::call) && !node.is(Op::fold)) return apply_rule(*this, node);
  // A second spelling of a costly node would be evaluated a second time. Constant operands are worth that.
  for (std::size_t i = 0; i < node.operands().size(); ++i)
    if (node[i].is(Op::constant) && !expr[i].is(Op::constant)) return node;
  return scopes_.size() > 1 && scopes_.front().simplified.contains(expr) ? scopes_.front().simplified.at(expr)
                                                                         : node;
}

Expr Simplifier::simplify_choice(const Expr& choice) {
  Expr condition = simplify(choice[0]);
  if (is_pure_integer(condition) && !is_boolean(condition))
    condition = simplify(negation(equal(condition, 0)));
  bool truth = true;
  condition = without_negations(condition, truth);
  const Expr& written_then = choice[truth ? 1 : 2];
  const Expr& written_otherwise = choice[truth ? 2 : 1];
  if (condition.is(Op::constant))
    return simplify(condition.is_constant(0) ? written_otherwise : written_then);
  if (!is_comparison(condition) && scopes_.size() > 1)
    if (const std::optional<bool> known = decide(condition))
      return simplify(*known ? written_then : written_otherwise);

  const bool informative = is_pure_integer(condition) && !exhausted() && scopes_.size() < deepest_scope &&
                           choice.size() < largest_choice_to_enter;
  const auto branch = [&](const Expr& written, bool taken) {
    if (!informative || written.is(Op::constant)) return simplify(written);
    const Expr result = assuming(*this, condition, taken, [&] { return simplify(written); });
    return exhausted() ? simplify(written) : result;
  };
  const Expr then = branch(written_then, true);
  const Expr otherwise = branch(written_otherwise, false);
  if (then == otherwise && is_pure(condition)) return then;
  if (is_boolean(condition) && then.is_constant(1) && otherwise.is_constant(0)) return condition;
  if (then.is_constant(0) && otherwise.is_constant(1)) return simplify(equal(condition, 0));
  return ir::choose(condition, then, otherwise);
}

Expr Simplifier::prepared(const Expr& condition) {
  if (!is_comparison(condition)) return simplify(condition);
  return map_operands(condition, [&](const Expr& operand) { return simplify(operand); });
}

bool Simplifier::rules_out(const Expr& condition, bool truth) {
  if (condition.is(Op::constant)) return condition.is_constant(0) == truth;
  if (!is_pure_integer(condition)) return false;
  if (is_comparison(condition)) {
    const Polynomial& margin = normal_form_.margin(condition);
    if (margin.is_constant())
      return (condition.is(Op::less) ? margin.constant_term() >= 0 : margin.is_zero()) != truth;
    if (condition.is(Op::less) && is_plainly_at_least(margin, truth ? -1 : 1, truth ? 1 : 0)) return true;
  }
  for (const Scope& scope : scopes_) {
    const auto found = scope.ruled_out[truth].find(condition);
    if (found != scope.ruled_out[truth].end() && (found->second || &scope == &scopes_.back()))
      return found->second;
  }
  if (exhausted()) return false;
  return scopes_.back().ruled_out[truth][condition] = prover_.rules_out(condition, truth);
}

std::optional<bool> Simplifier::decide(const Expr& condition) {
  const Expr question = prepared(condition);
  if (rules_out(question, true)) return false;
  if (rules_out(question, false)) return true;
  return {};
}

bool Simplifier::proves_equal(const Expr& a, const Expr& b) {
  const Expr left = simplify(a);
  const Expr right = simplify(b);
  return left == right || rules_out(equal(left, right), false);
}

void Simplifier::enter(const Expr& written, bool truth) {
  const Expr condition = without_negations(written, truth);
  scopes_.emplace_back();
  prover_.add_fact(condition, truth);
  if (!is_pure_integer(condition)) return;
  scopes_.back().ruled_out[!truth][condition] = true;
  pin(condition, truth);
}

void Simplifier::leave() {
  prover_.remove_last_fact();
  scopes_.pop_back();
}

// A bound on a single atom may meet its other bound.
void Simplifier::pin(const Expr& condition, bool truth) {
  const bool compares = is_comparison(condition);
  const Polynomial& value = compares ? normal_form_.margin(condition) : normal_form_.polynomial(condition);
  if (value.degree() != 1 || value.terms().size() > (value.constant_term().is_zero() ? 1 : 2)) return;
  const Expr& atom = value.terms().front().atoms.front();
  const Number& slope = value.terms().front().coefficient;
  const Number root = floor_quotient(-value.constant_term(), slope);
  Number only = root;
  if (compares && condition.is(Op::less)) {
    // The root is on one side of the bound, and is the nearest value there.
    const bool root_satisfies = (root * slope + value.constant_term() >= 0) == truth;
    if (!root_satisfies) only = root + ((slope > 0) == truth ? 1 : -1);
  } else if (truth != compares) {
    only = root + 1;
  }
  const bool is_stated = truth == compares && !(compares && condition.is(Op::less));
  if (!is_stated && !rules_out(equal(atom, only), false)) return;
  scopes_.back().pinned = atom;
  scopes_.back().pinned_value = Operand(only);
}

}  // namespace primrec::optimize
