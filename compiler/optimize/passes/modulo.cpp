#include "compiler/optimize/passes/modulo.h"

#include <algorithm>
#include <memory>

#include "compiler/optimize/algebra/normal_form.h"
#include "compiler/optimize/methods/methods.h"
#include "compiler/optimize/passes/traversal.h"
#include "runtime/support/stack.h"

namespace primrec::optimize {
namespace {

constexpr std::int64_t highest_plain_exponent = 64;
constexpr int deepest_quotient = 6;

bool is_ring_operation(const Expr& expr) {
  return expr.is(Op::add) || expr.is(Op::subtract) || expr.is(Op::multiply);
}

bool may_be_huge(const Expr& node) {
  return node.is(Op::power) || node.is(Op::factorial) || node.is(Op::fold) || node.is(Op::call);
}

// Gives values congruent to the ones asked for. Modulo 0, congruent means equal.
class Reducer {
 public:
  Reducer(const Expr& modulus, Pass planned, int depth = 0)
      : modulus_(modulus), planned_(planned), depth_(depth) {}

  Expr reduce(const Expr& expr) {
    if (expr.operands().empty() || !is_pure_integer(expr)) return expr;
    if (const auto found = done_.find(expr); found != done_.end()) return found->second;
    return done_[expr] = with_stack([&] { return reduce_node(expr); });
  }

 private:
  Expr reduce_node(const Expr& expr) {
    if (is_ring_operation(expr))
      return map_operands(expr, [&](const Expr& operand) { return reduce(operand); });
    switch (expr.op()) {
      case Op::choose: return ir::choose(expr[0], reduce(expr[1]), reduce(expr[2]));
      case Op::power: return reduce_power(expr);
      case Op::quotient: return reduce_quotient(expr);
      case Op::factorial: return reduce_factorial(expr);
      case Op::component: return reduce_fold(expr);
      case Op::call: return reduce_call(expr);
      default: return expr;
    }
  }

  Expr reduce_power(const Expr& power) {
    const Expr base = reduce(power[0]);
    const auto within = [](const Expr& expr, std::int64_t low, std::int64_t high) {
      return expr.is(Op::constant) && number_of(expr)->within(low, high);
    };
    if (within(base, -1, 1) || within(power[1], 0, highest_plain_exponent))
      return rebuild(power, {base, power[1]});
    return ir::make(Op::power_mod, {base, power[1], modulus_});
  }

  // x // d modulo m depends only on x modulo d * m.
  Expr reduce_quotient(const Expr& expr) {
    if (depth_ == deepest_quotient || !all_pure_integers(expr.operands()) ||
        find_node({&expr[1], 1}, &may_be_huge))
      return expr;
    const std::optional<Number> divisor = number_of(expr[1]);
    const std::optional<Number> modulus = number_of(modulus_);
    const Expr wider = divisor && modulus ? Operand(*divisor * *modulus) : expr[1] * modulus_;
    std::unique_ptr<Reducer>& inner = wider_[wider];
    if (!inner) inner = std::make_unique<Reducer>(wider, planned_, depth_ + 1);
    return quotient(inner->reduce(expr[0]), expr[1]);
  }

  // From m! on, it is 0.
  Expr reduce_factorial(const Expr& factorial) {
    if (modulus_.type() != Type::nat) return factorial;
    const Expr index = ir::fresh_variable(Type::nat);
    const Expr state = ir::fresh_variable(Type::nat);
    const Expr product = ir::component(ir::close({factorial[0],
                                                  index,
                                                  {state},
                                                  {Operand(1)},
                                                  {remainder(state * plus(index, 1), modulus_)},
                                                  {},
                                                  0,
                                                  {}}),
                                       0);
    return select(equal(modulus_, 0), factorial, select(less(factorial[0], modulus_), product, 0));
  }

  // The step in a form that keeps congruence of the states, or null if it has none.
  Expr congruent_step(const Expr& expr, const Exprs& state, std::unordered_map<Expr, Expr>& done) {
    if (!depends_on_any(expr, state)) return reduce(expr);
    if (expr.is(Op::variable)) return expr;
    if (const auto found = done.find(expr); found != done.end()) return found->second;
    const auto part = [&](std::size_t i) {
      return with_stack([&] { return congruent_step(expr[i], state, done); });
    };
    Exprs operands;
    if (const Expr inverse = inverse_of_exact_divisor(expr)) {
      const Expr dividend = part(0);
      return done[expr] = dividend ? remainder(dividend, modulus_) * inverse : Expr();
    }
    if (expr.is(Op::component)) return done[expr] = congruent_inner_loop(expr, state, done);
    if (is_ring_operation(expr)) {
      operands = {part(0), part(1)};
    } else if (expr.is(Op::choose) && !depends_on_any(expr[0], state)) {
      operands = {expr[0], part(1), part(2)};
    } else if (expr.is(Op::power) && expr.is_integer() && !depends_on_any(expr[1], state)) {
      operands = {part(0), expr[1]};
    }
    if (operands.empty() ||
        !std::all_of(operands.begin(), operands.end(), [](const Expr& operand) { return bool(operand); }))
      return done[expr] = Expr();
    const Expr step = rebuild(expr, operands);
    return done[expr] = step.is(Op::power) ? reduce_power(step) : step;
  }

  // Dividing exactly by a unit is multiplying by its inverse.
  Expr inverse_of_exact_divisor(const Expr& expr) const {
    constexpr std::int64_t largest_divisor = 1 << 12;
    if (!expr.is(Op::quotient) || !all_pure_integers(expr.operands())) return {};
    const std::optional<Number> divisor = number_of(expr[1]);
    const std::optional<Number> modulus = number_of(modulus_);
    if (!divisor || !modulus || !divisor->within(2, largest_divisor) || gcd(*divisor, *modulus) != 1)
      return {};
    if (NormalForm().polynomial(expr) == Polynomial::of_atom(expr)) return {};
    Number multiple = 1;
    while (!(multiple / *divisor).is_integer()) multiple = multiple + *modulus;
    return Operand(multiple / *divisor);
  }

  // An inner loop that takes the outer state only as its start.
  Expr congruent_inner_loop(const Expr& component, const Exprs& state, std::unordered_map<Expr, Expr>& done) {
    Exprs operands(component[0].operands().begin(), component[0].operands().end());
    Exprs names;
    Exprs starts;
    for (std::size_t i = 0; i < operands.size(); ++i) {
      if (!depends_on_any(operands[i], state)) continue;
      if (i == 0 || i > ir::state_count(component[0])) return {};
      const Expr start = congruent_step(operands[i], state, done);
      if (!start) return {};
      starts.push_back(remainder(start, modulus_));
      operands[i] = names.emplace_back(ir::fresh_variable(Type::integer));
    }
    const Expr named = ir::with_operands(component[0], operands);
    const Expr reduced = reduced_fold(named);
    return reduced == named ? Expr() : replace(ir::component(reduced, component.index()), names, starts);
  }

  Expr reduce_fold(const Expr& component) {
    if (const auto found = folds_.find(component[0]); found != folds_.end())
      return ir::component(found->second, component.index());
    return ir::component(folds_[component[0]] = reduced_fold(component[0]), component.index());
  }

  Expr reduced_fold(const Expr& fold) {
    ir::Loop loop = ir::open_fold(fold);
    if (modulus_.type() != Type::nat || !all_pure_integers(loop.state) ||
        depends_on_any(loop.stop, loop.state))
      return fold;
    if (!grows_fast(loop)) return fold;
    std::unordered_map<Expr, Expr> done;
    for (Expr& next : loop.next) {
      const Expr step = congruent_step(next, loop.state, done);
      if (!step) return fold;
      next = step.is(Op::variable) && step != loop.index ? step : remainder(step, modulus_);
    }
    for (Expr& start : loop.start) start = reduce(start);
    choose_method(loop);
    return ir::close(loop);
  }

  // A sum of small terms stays small, and a remainder at each step would only slow it down.
  bool grows_fast(const ir::Loop& loop) {
    if (loop.state.size() > 1) return true;
    const Expr& state = loop.state[0];
    const Expr& next = loop.next[0];
    if (next.is(Op::add) && (next[0] == state || next[1] == state)) {
      const Expr& term = next[next[0] == state ? 1 : 0];
      return ir::depends_on(term, state) || reduce(term) != term;
    }
    return !next.is(Op::choose) || find_node({&next, 1}, [&](const Expr& node) {
      return (node.is(Op::multiply) || node.is(Op::power)) && ir::depends_on(node, state);
    });
  }

  Expr reduce_call(const Expr& call) {
    const ir::Function& callee = call.function();
    if (!find_node(callee.results(), &may_be_huge)) return call;
    std::vector<Type> types(callee.parameters().begin(), callee.parameters().end());
    Exprs arguments(call.operands().begin(), call.operands().end());
    Expr modulus = modulus_;
    if (!modulus.is(Op::constant)) {
      arguments.push_back(std::exchange(modulus, ir::parameter(types.size(), modulus_.type())));
      types.push_back(modulus.type());
    }
    const ir::Function whole = ir::function(std::move(types), {remainder(callee.result(), modulus)},
                                            {callee.origin().name + "_modulo", callee.origin().span});
    const ir::Function reduced = planned_(whole);
    return reduced == whole ? call : ir::call(reduced, std::move(arguments));
  }

  Expr modulus_;
  Pass planned_;
  int depth_;
  std::unordered_map<Expr, Expr> done_;
  std::unordered_map<Expr, Expr> folds_;
  std::unordered_map<Expr, std::unique_ptr<Reducer>> wider_;  // by their moduli
};

}  // namespace

Expr take_remainder_early(const Expr& node, Pass planned) {
  if (!all_pure_integers(node.operands())) return node;
  const Expr reduced = Reducer(node[1], planned).reduce(node[0]);
  if (reduced == node[0]) return node;
  const Expr result =
      reduced.is(Op::power_mod) && reduced[2] == node[1] ? reduced : remainder(reduced, node[1]);
  return node.type() == Type::nat ? natural(result) : result;
}

}  // namespace primrec::optimize
