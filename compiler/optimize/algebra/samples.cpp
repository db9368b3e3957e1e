#include "compiler/optimize/algebra/samples.h"

#include <algorithm>

#include "runtime/support/stack.h"

namespace primrec::optimize {
namespace {

using Word = std::optional<std::int64_t>;

Word word_product(std::int64_t a, std::int64_t b) {
  std::int64_t result = 0;
  return __builtin_mul_overflow(a, b, &result) ? Word() : result;
}

Word power(std::int64_t base, std::int64_t exponent) {
  if (exponent > 62) return base == 0 || base == 1 ? base : Word();
  Word result = 1;
  for (; result && exponent > 0; --exponent) result = word_product(*result, base);
  return result;
}

std::int64_t quotient_of(std::int64_t a, std::int64_t b) {
  return b == 0 ? 0 : a / b - (a % b != 0 && (a < 0) != (b < 0));
}

// The operands fit in 63 bits, so a sum cannot overflow.
Word apply(Op op, std::int64_t a, std::int64_t b) {
  switch (op) {
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return word_product(a, b);
    case Op::quotient: return quotient_of(a, b);
    case Op::remainder: return a - b * quotient_of(a, b);
    case Op::power: return power(a, b);
    case Op::monus: return std::max<std::int64_t>(a - b, 0);
    case Op::minimum: return std::min(a, b);
    case Op::maximum: return std::max(a, b);
    case Op::less: return a < b;
    case Op::equal: return a == b;
    default: break;
  }
  if ((op == Op::factorial || op == Op::binomial) && a > 20) return {};
  const std::array<runtime::Value, 2> operands = {a, b};
  const runtime::Value result =
      ir::kernel_of(op).run(scratch_context(), operands);  // a unary one reads only a
  return result.is_small() ? result.small() : Word();
}

}  // namespace

Samples::Set Samples::where(const Expr& condition, bool truth) {
  const Values& results = values(condition);
  Set nonzero = 0;
  for (std::size_t i = 0; i < count; ++i) nonzero |= Set{results.at[i] != 0} << i;
  return results.known & (truth ? nonzero : ~nonzero);
}

const Samples::Values& Samples::values(const Expr& expr) {
  if (const auto found = values_.find(expr); found != values_.end()) return found->second;
  return values_.emplace(expr, with_stack([&] { return evaluate(expr); })).first->second;
}

Samples::Values Samples::evaluate(const Expr& expr) {
  Values result;
  if (expr.is(Op::constant)) {
    result.known = expr.value().is_small() ? all : 0;
    result.at.fill(result.known != 0 ? expr.value().small() : 0);
    return result;
  }
  if (expr.is(Op::choose)) {
    const Set taken = where(expr[0], true);
    const Values& then = values(expr[1]);
    const Values& otherwise = values(expr[2]);
    for (std::size_t i = 0; i < count; ++i)
      result.at[i] = (taken >> i & 1) != 0 ? then.at[i] : otherwise.at[i];
    result.known = (taken & then.known) | (where(expr[0], false) & otherwise.known);
    return result;
  }
  // The prover knows something about a `least`, so its value is not arbitrary.
  if (expr.is(Op::component) && !expr[0].function().result().is_constant(0))
    if (const std::optional<Least> least = as_least(ir::open_fold(expr[0]))) return first_witness(*least);
  if (!ir::is_arithmetic(expr.op()) || expr.is(Op::power_mod)) return arbitrary(expr.type());
  if (!expr.is_integer() || !all_pure_integers(expr.operands())) return result;
  const Values& a = values(expr[0]);
  const Values& b = values(expr.operands().back());
  const Op op = expr.op();
  for (std::size_t i = 0; i < count; ++i) {
    const Word value = ((a.known & b.known) >> i & 1) != 0 ? apply(op, a.at[i], b.at[i]) : Word();
    if (!value || !runtime::Value::fits(*value)) continue;
    result.at[i] = *value;
    result.known |= Set{1} << i;
  }
  return result;
}

// Known where the scan is over within a few steps.
Samples::Values Samples::first_witness(const Least& least) {
  constexpr std::int64_t most_steps = 4;
  Values result;
  Set running = least.condition.has(ir::has_loop) ? 0 : all;
  for (std::int64_t index = 0; index < most_steps && running != 0; ++index) {
    const Expr ends =
        either(negation(less(index, least.count)), replace(least.condition, least.index, index));
    const Set ended = running & where(ends, true);
    for (std::size_t i = 0; i < count; ++i)
      if ((ended >> i & 1) != 0) result.at[i] = index;
    result.known |= ended;
    running &= where(ends, false);
  }
  return result;
}

// Mostly tiny, so that equalities and edge cases come up, with a few large enough to pass constants.
Samples::Values Samples::arbitrary(Type type) {
  constexpr std::array<std::uint64_t, 8> ranges = {2, 3, 4, 6, 10, 20, 60, 1 << 22};
  Values result{{}, all};
  for (std::size_t i = 0; i < count; ++i) {
    random_ = random_ * 6364136223846793005 + 1442695040888963407;
    const std::uint64_t range = ranges[i < count / 2 ? i % 8 : random_ >> 61];
    result.at[i] = static_cast<std::int64_t>((random_ >> 30) % range);
    if (type != Type::nat && (random_ >> 28 & 3) == 0) result.at[i] = -result.at[i];
  }
  return result;
}

}  // namespace primrec::optimize
