#include "compiler/expand/approximator.h"

#include <algorithm>

#include "compiler/expand/shorthand.h"
#include "compiler/expand/stages.h"
#include "runtime/real/expansion.h"

namespace primrec::expand {
namespace {

// The rounds of `trial_precision` up to 2^power bits.
constexpr std::int64_t rounds_up_to(std::int64_t power) { return 4 * (power - 2) + 1; }

// The term of a number that needs more would be too slow to run.
constexpr std::int64_t known_power = 15;
// No machine holds more, so a term gives up only where its source does.
constexpr std::int64_t searched_power = 64;

std::vector<Expr> followed_by(std::span<const Expr> first, const Expr& last) {
  std::vector<Expr> all(first.begin(), first.end());
  all.push_back(last);
  return all;
}

}  // namespace

Approximation Approximator::approximate(const Expr& number, const Expr& bits) {
  if (is_exact(number.type())) return {scaled(number, bits), bits};
  const Expr closure = closure_of(number);
  if (!std::ranges::all_of(closure.function().parameters(), is_exact))
    throw Refusal{"it reads the digits of a real inside the loop that computes that real"};
  const Method method = method_for(closure.function());
  const Expr precision = ir::call(method.precision, followed_by(closure.operands(), bits));
  return {ir::call(method.middle, followed_by(closure.operands(), precision)), precision};
}

Approximator::Method Approximator::method_for(const ir::Function& number) {
  if (const auto found = methods_.find(number); found != methods_.end()) return found->second;
  std::vector<Type> types(number.parameters().begin(), number.parameters().end());
  std::vector<Expr> parameters;
  parameters.reserve(types.size());
  for (const Type type : types) parameters.push_back(ir::parameter(parameters.size(), type));
  const Expr witness = witness_for(number, parameters);
  const auto part = [&](std::string_view name) {
    return workbench_.folded(workbench_.call(name, {witness}));
  };

  const Expr bits = ir::parameter(types.size(), Type::nat) + part("lost_bits");
  const Expr order = part("witness_order");
  const Expr precision =
      make(Op::maximum, {part("least_precision"), order.is_constant(1) ? bits : order * bits});
  types.push_back(Type::nat);
  const RealCoding coding = {.is_known = parameters.empty(), .tail = part("witness_tail")};
  const Method method = {ir::function(std::move(types), {precision}, {"precision", {}}),
                         without_reals(*this, coding, number)};
  return methods_[number] = method;
}

Expr Approximator::witness_for(const ir::Function& number, const std::vector<Expr>& parameters) {
  const bool is_known = parameters.empty();
  // This finds what the balls take on trust: a domain, a modulus, an isolated root.
  if (is_known) runtime::integer_part(workbench_.context(), workbench_.value_of(number.result()));
  const ir::Function balls = without_reals(*this, {.is_ball = true, .is_known = is_known}, number);

  const Expr round = ir::fresh_variable(Type::nat), precision = workbench_.call("trial_precision", {round});
  const Expr trial =
      workbench_.call("witness", {precision, ir::call(balls, followed_by(parameters, precision))});
  const Expr search = ir::close({.count = constant(rounds_up_to(is_known ? known_power : searched_power)),
                                 .index = round,
                                 .state = {ir::fresh_variable(Type::nat)},
                                 .start = {constant(0)},
                                 .next = {trial},
                                 .stop = trial,
                                 .origin = {}});
  Expr witness = workbench_.folded(ir::component(search, 0));
  if (!witness.is_constant(0)) return witness;
  throw Refusal{"no precision up to " + std::to_string(1 << known_power) +
                " bits shows that its divisors are not 0, that the operands of its logarithms and real "
                "powers are positive, that its polynomials change sign, and that its error is below 1/4"};
}

}  // namespace primrec::expand
