#include "runtime/real/build.h"

#include <optional>

#include "runtime/exact/arithmetic.h"
#include "runtime/real/functions.h"
#include "runtime/real/node.h"

namespace primrec::runtime::real {
namespace {

// The bits of a numerator and a denominator together, past which a rational goes on as a ball.
constexpr std::uint64_t exact_budget = 1 << 14;

std::uint64_t bits_of(const Value& exact) {
  return bit_count(numerator(exact)) + bit_count(denominator(exact));
}

// The value if it is exact and within the budget, at least in lowest terms.
std::optional<Value> modest(Context& context, const Value& x) {
  if (!x.is_exact() || bits_of(x) > 4 * exact_budget) return {};
  if (bits_of(x) <= exact_budget) return x;
  Value reduced = lowest_terms(context, x);
  return bits_of(reduced) <= exact_budget ? std::optional(std::move(reduced)) : std::nullopt;
}

Value exact_arithmetic(Context& context, Operation operation, const Value& x, const Value& y) {
  switch (operation) {
    case Operation::add: return add(context, x, y);
    case Operation::subtract: return subtract(context, x, y);
    case Operation::multiply: return multiply(context, x, y);
    default: return divide(context, x, y);
  }
}

Value arithmetic(Context& context, Operation operation, const Value& x, const Value& y) {
  if (operation == Operation::divide && y.is_zero()) throw Error(Failure::program, "division by zero");
  if (x.is_exact() && y.is_exact() && bits_of(x) + bits_of(y) <= 8 * exact_budget) {
    if (std::optional<Value> result = modest(context, exact_arithmetic(context, operation, x, y)))
      return *result;
  }
  // The evaluator looks for a short factor in second place.
  if (operation == Operation::multiply && x.is_exact()) return make_node(context, operation, y, x);
  return make_node(context, operation, x, y);
}

Value integer_power(Context& context, const Value& base, const Value& exponent) {
  if (exponent.is_zero()) return 1;
  if (exponent.is_small() && exponent.small() == 1) return base;
  if (const std::optional<Value> known = modest(context, base)) {
    const Value reduced = lowest_terms(context, *known);
    const bool stays_small = reduced.is_integer() && bit_count(reduced) <= 1;
    const double size = static_cast<double>(bits_of(reduced)) * std::abs(mpz_get_d(IntegerView(exponent)));
    if (stays_small || (exponent.is_small() && size <= 3 * exact_budget))
      return power(context, reduced, exponent);
  }
  return make_node(context, Operation::integer_power, base, exponent);
}

std::optional<Value> whole_root(Context& context, const Value& integer, const Value& degree) {
  if (bit_count(integer) <= 1) return integer;
  const IntegerView radicand(integer);
  if (!degree.is_small() || (!is_odd(degree) && mpz_perfect_square_p(radicand) == 0)) return {};
  IntegerResult result(context);
  if (mpz_root(result, radicand, static_cast<unsigned long>(degree.small())) == 0) return {};
  return result.finish();
}

std::optional<Value> exact_root(Context& context, const Value& x, const Value& degree) {
  const std::optional<Value> known = modest(context, x);
  if (!known) return {};
  const Value reduced = lowest_terms(context, *known);
  const std::optional<Value> top = whole_root(context, numerator(reduced), degree);
  const std::optional<Value> bottom = top ? whole_root(context, denominator(reduced), degree) : std::nullopt;
  return bottom ? std::optional(divide(context, *top, *bottom)) : std::nullopt;
}

Value root_of(Context& context, const Value& x, const Value& degree) {
  if (degree.is_zero()) throw Error(Failure::program, "a root of degree 0 is undefined");
  const int against_two = compare(context, degree, 2);
  if (against_two < 0) return x;
  const Operation operation = against_two == 0 ? Operation::sqrt : Operation::root;
  if (x.is_exact() && sign(x) < 0 && !is_odd(degree)) refuse_argument(operation);
  if (std::optional<Value> result = exact_root(context, x, degree)) return *result;
  return make_node(context, operation, x, degree);
}

Value power_of(Context& context, const Value& base, const Value& exponent) {
  if (!exponent.is_exact()) return make_node(context, Operation::power, base, exponent);
  const Value reduced = lowest_terms(context, exponent);
  const Value root = root_of(context, base, denominator(reduced));
  // A power of a root of high degree is slow, and out of reach if the base may be 0.
  if (!root.is_exact() && bit_count(numerator(reduced)) > 1 &&
      compare(context, denominator(reduced), largest_degree_at_zero) > 0)
    return make_node(context, Operation::power, base, reduced);
  return integer_power(context, root, numerator(reduced));
}

// A rational is compared exactly, however close to the end of a domain it is.
bool in_domain(Context& context, Operation function, const Value& exact) {
  switch (function) {
    case Operation::log: return sign(exact) > 0;
    case Operation::asin:
    case Operation::acos: return compare(context, absolute(context, exact), 1) <= 0;
    case Operation::atanh: return compare(context, absolute(context, exact), 1) < 0;
    case Operation::acosh: return compare(context, exact, 1) >= 0;
    default: return true;
  }
}

// Each elementary function is rational at just one rational point.
std::optional<Value> exact_value(Context& context, Operation function, const Value& exact) {
  switch (function) {
    case Operation::negate: return negate(context, exact);
    case Operation::abs: return absolute(context, exact);
    case Operation::log:
    case Operation::acos:
    case Operation::acosh: return compare(context, exact, 1) == 0 ? std::optional<Value>(0) : std::nullopt;
    case Operation::exp:
    case Operation::cos:
    case Operation::cosh: return exact.is_zero() ? std::optional<Value>(1) : std::nullopt;
    default: return exact.is_zero() ? std::optional<Value>(0) : std::nullopt;
  }
}

}  // namespace

Value combine(Context& context, Operation operation, const Value& x, const Value& y) {
  switch (operation) {
    case Operation::power: return power_of(context, x, y);
    case Operation::root: return root_of(context, x, y);
    case Operation::min:
    case Operation::max:
      if (!x.is_exact() || !y.is_exact()) return make_node(context, operation, x, y);
      return (compare(context, x, y) < 0) == (operation == Operation::min) ? x : y;
    default: return arithmetic(context, operation, x, y);
  }
}

Value transform(Context& context, Operation operation, const Value& x) {
  if (operation == Operation::sqrt) return root_of(context, x, 2);
  if (x.is_exact()) {
    if (!in_domain(context, operation, x)) refuse_argument(operation);
    if (std::optional<Value> result = exact_value(context, operation, x)) return *result;
  }
  if (const Signed inner = without_negation(x); inner.negated && operation == Operation::negate)
    return inner.number;
  return make_node(context, operation, x);
}

}  // namespace primrec::runtime::real
