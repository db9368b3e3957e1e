#include "runtime/series/negligible.h"

#include <numbers>
#include <optional>
#include <unordered_map>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/closure.h"
#include "runtime/real/size.h"
#include "runtime/series/formula.h"

namespace primrec::runtime::series {
namespace {

using real::Size;

// A round drops what one bound covers. The next bound is on fewer indices, and so tighter.
constexpr int rounds_log2 = 5;
constexpr Size at_most_one = {0, -real::infinity, 0};

// (n / e)^n <= n! <= n^n
Size factorial_size(const Size& n) {
  const Size over_e = n * Size{1, -std::numbers::log2e_v<real::Log>, -std::numbers::log2e_v<real::Log>};
  return {1, std::max<real::Log>(power(over_e, n).low, 0), power(n, n).high};
}

bool is_at_least_one(const Size& x) { return x.sign > 0 && x.low >= 0; }

// Interval arithmetic on a formula, over a range of positive indices.
class Estimator {
 public:
  Estimator(Context& context, Value formula) : context_(context), formula_(std::move(formula)) {}

  // Whether the terms from `first` up to `end` are defined, and their magnitudes add up to at most 2^-bits.
  bool is_negligible(const Value& first, const Value& end, std::int64_t bits) {
    if (sign(first) <= 0) return false;
    context_.poll();
    known_.clear();
    index_ = either(real::size_of_exact(first), real::size_of_exact(subtract(context_, end, 1)));
    const std::optional<Size> term = size(formula_);
    return term && (*term * index_).high < -static_cast<real::Log>(bits);
  }

 private:
  using Sizes = std::unordered_map<Word, std::optional<Size>>;

  // Empty if it may fail, or is not understood.
  std::optional<Size> size(const Value& formula) {
    if (formula.is_exact()) return real::size_of_exact(formula);
    const Formula& node = formula.as<Formula>();
    Sizes& known = node.operation == Operation::invariant ? invariants_ : known_;
    if (const auto found = known.find(formula.word()); found != known.end()) return found->second;
    const std::optional<Size> result = derive(node);
    return known[formula.word()] = result;
  }

  std::optional<Size> derive(const Formula& formula) {
    switch (formula.operation) {
      case Operation::index: return index_;
      case Operation::invariant: return invariant(formula.operands[0].as<Closure>());
      case Operation::integer: return size(formula.operands[0]);
      case Operation::unknown:
      case Operation::product:
      case Operation::rounded_product:
      case Operation::recurrence: return {};
      default: break;
    }
    std::array<Size, 3> operands;
    for (std::size_t i = 0; i < formula.operands.size(); ++i) {
      const std::optional<Size> operand = size(formula.operands[i]);
      if (!operand) return {};
      operands[i] = *operand;
    }
    return combine(formula.operation, operands[0], operands[1], operands[2]);
  }

  std::optional<Size> invariant(const Closure& closure) {
    try {
      return real::size_of_exact(closure.call(context_, {0}));
    } catch (const Error& error) {
      if (error.failure() != Failure::program) throw;
      return {};
    }
  }

  static std::optional<Size> combine(Operation operation, const Size& a, const Size& b, const Size& c) {
    const auto provided = [](bool holds, const Size& result) {
      return holds ? std::optional(result) : std::nullopt;
    };
    switch (operation) {
      case Operation::add: return a + b;
      case Operation::subtract: return a - b;
      case Operation::multiply: return a * b;
      case Operation::divide: return provided(!b.may_be_zero(), a / b);
      case Operation::quotient: return provided(!b.may_be_zero(), a / b + at_most_one);
      case Operation::remainder: return provided(!b.may_be_zero(), b * at_most_one);
      case Operation::power: return provided(!a.may_be_zero() || b.sign > 0, power(a, b));
      case Operation::monus: return (a - b).sign > 0 ? a - b : (a - b) * at_most_one;
      case Operation::minimum:
      case Operation::maximum: return either(a, b);
      case Operation::choose: return either(b, c);
      case Operation::absolute: return absolute(a);
      case Operation::less:
      case Operation::equal:
      case Operation::sign: return at_most_one;
      case Operation::factorial: return provided(a.sign > 0, factorial_size(a));
      case Operation::rising:
        return provided(is_at_least_one(a) && is_at_least_one(b) && c.sign > 0,
                        {1, factorial_size(c).low, power(a + b * c, c).high});
      default: return {};
    }
  }

  Context& context_;
  Value formula_;
  Size index_;
  Sizes known_;
  Sizes invariants_;
};

}  // namespace

Value without_negligible_end(Context& context, const Value& formula, const Value& from, Value to,
                             std::int64_t bits) {
  Estimator estimator(context, formula);
  const auto can_drop = [&](const Value& first) {
    return compare(context, first, to) >= 0 || estimator.is_negligible(first, to, bits + rounds_log2);
  };
  for (int round = 0; round < 1 << rounds_log2 && compare(context, from, to) < 0; ++round) {
    if (!can_drop(subtract(context, to, 1))) break;
    // Gallops up from the start, since `to` may have thousands of bits, and then bisects.
    Value kept = subtract(context, from, 1);
    Value stride = 1;
    for (; !can_drop(add(context, kept, stride)); stride = multiply(context, stride, 2)) {
      if (bit_count(stride) > 64) return to;
      kept = add(context, kept, stride);
    }
    for (stride = quotient(context, stride, 2); !stride.is_zero(); stride = quotient(context, stride, 2))
      if (!can_drop(add(context, kept, stride))) kept = add(context, kept, stride);
    to = add(context, kept, 1);
  }
  return to;
}

}  // namespace primrec::runtime::series
