#include "runtime/series/integrality.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "runtime/exact/integer.h"
#include "runtime/exact/library.h"
#include "runtime/series/formula.h"
#include "runtime/series/products.h"

namespace primrec::runtime::series {
namespace {

constexpr std::size_t max_factorials = 64;
constexpr std::uint64_t max_coefficient_bits = 20;
constexpr double max_work = 2e7;

// (slope * j + offset)! to a power
struct Factorial {
  std::int64_t slope;
  std::int64_t offset;
  std::int64_t exponent;
};

// Writes a product as factorials, or throws an Obstacle.
class Gatherer {
 public:
  Gatherer(Stretch& stretch, FunctionRef<Linear(const Value&)> linear_form)
      : stretch_(stretch), linear_form_(linear_form) {}

  // Also throws unless the quotient is exact.
  void gather_quotient(const Value& dividend, const Value& divisor);

  std::vector<Factorial> factorials;

 private:
  void gather(const Value& formula, std::int64_t exponent);
  void add_factorial(const Linear& n, std::int64_t exponent);

  Stretch& stretch_;
  FunctionRef<Linear(const Value&)> linear_form_;
};

bool is_modest(const Value& exact) { return exact.is_small() && bit_count(exact) <= max_coefficient_bits; }

void Gatherer::add_factorial(const Linear& n, std::int64_t exponent) {
  if (!is_modest(n.slope) || !is_modest(n.offset) || factorials.size() == max_factorials ||
      stretch_.is_negative(n))
    throw Obstacle{};
  factorials.push_back({n.slope.small(), n.offset.small(), exponent});
}

void Gatherer::gather(const Value& formula, std::int64_t exponent) {
  if (!is_modest(exponent)) throw Obstacle{};
  Context& context = stretch_.context;
  const Operation operation = formula.is_exact() ? Operation::unknown : formula.as<Formula>().operation;
  const auto operand = [&](std::size_t position) { return formula.as<Formula>().operands[position]; };
  if (operation == Operation::integer) {
    gather(operand(0), exponent);
  } else if (operation == Operation::multiply) {
    gather(operand(0), exponent);
    gather(operand(1), exponent);
  } else if (operation == Operation::power && is_modest(operand(1))) {
    gather(operand(0), exponent * operand(1).small());
  } else if (operation == Operation::quotient) {
    Gatherer inner(stretch_, linear_form_);
    inner.gather_quotient(operand(0), operand(1));
    for (const Factorial& f : inner.factorials) add_factorial({f.slope, f.offset}, f.exponent * exponent);
  } else if (operation == Operation::rising && (equals(operand(1), 1) || equals(operand(1), -1))) {
    const Linear start = linear_form_(operand(0)), count = linear_form_(operand(2));
    if (stretch_.is_negative(count)) throw Obstacle{};
    const Linear last =
        equals(operand(1), 1) ? add(context, start, subtract(context, count, Linear{0, 1})) : start;
    add_factorial(last, exponent);
    add_factorial(subtract(context, last, count), -exponent);
  } else if (operation == Operation::factorial) {
    add_factorial(linear_form_(operand(0)), exponent);
  } else if (operation == Operation::binomial) {
    const Linear n = linear_form_(operand(0)), k = linear_form_(operand(1));
    add_factorial(n, exponent);
    add_factorial(k, -exponent);
    add_factorial(subtract(context, n, k), -exponent);
  } else {
    const Linear n = linear_form_(formula);
    add_factorial(n, exponent);
    add_factorial(subtract(context, n, Linear{0, 1}), -exponent);
  }
}

std::int64_t floor_divide(std::int64_t a, std::int64_t positive) { return a / positive - (a % positive < 0); }

// What the multiples of m add to the exponent of a prime, in Legendre's formula.
std::int64_t multiples(const std::vector<Factorial>& factorials, std::int64_t j, std::int64_t m) {
  std::int64_t total = 0;
  for (const Factorial& f : factorials) total += f.exponent * floor_divide(f.slope * j + f.offset, m);
  return total;
}

// The count is a step function of j, so the two sides of each step in one period show all its values.
bool never_negative(const std::vector<Factorial>& factorials, std::int64_t m) {
  for (const Factorial& f : factorials) {
    const std::int64_t steps = std::llabs(f.slope);
    for (std::int64_t t = 0; t < steps; ++t) {
      const std::int64_t step = floor_divide(t * m - (f.slope < 0 ? -f.offset : f.offset), steps);
      for (std::int64_t j = step - 1; j <= step + 1; ++j)
        if (multiples(factorials, j - m * floor_divide(j, m), m) < 0) return false;
    }
  }
  return multiples(factorials, 0, m) >= 0;
}

// Landau's criterion: the product is whole if no m >= 2 gives a negative count. Raising j by m adds the sum
// of the slopes, so one period of j decides. For large m, steps at different fractions of the period are too
// far apart to meet, and those at the same fraction lie as they do for m less the lcm of the slopes.
bool is_whole(const std::vector<Factorial>& factorials) {
  std::int64_t growth = 0, period = 1, steps = 1, steepest = 1, farthest = 0;
  for (const Factorial& f : factorials) {
    if (!is_modest(f.exponent) || !is_modest(period)) return false;
    growth += f.slope * f.exponent;
    if (f.slope != 0) period = std::lcm(period, f.slope);
    steps += std::llabs(f.slope);
    steepest = std::max<std::int64_t>(steepest, std::llabs(f.slope));
    farthest = std::max(farthest, f.offset);
  }
  const double last = 2.0 * static_cast<double>(steepest * steepest) * static_cast<double>(farthest + 2) +
                      static_cast<double>(period);
  if (growth < 0 || last * static_cast<double>(steps * std::ssize(factorials)) > max_work) return false;
  for (std::int64_t m = 2; m <= static_cast<std::int64_t>(last); ++m)
    if (!never_negative(factorials, m)) return false;
  return true;
}

// The factorial whose ratio starts with this factor.
Factorial starting_with(const Factor& factor) {
  const std::vector<Value>& line = factor.polynomial.coefficients;
  if (line.size() != 2 || !is_modest(line[0]) || !is_modest(line[1]) || sign(line[0]) <= 0) throw Obstacle{};
  return {line[1].small(), line[0].small() - 1, factor.exponent};
}

void Gatherer::gather_quotient(const Value& dividend, const Value& divisor) {
  gather(dividend, 1);
  gather(divisor, -1);
  if (!is_whole(factorials)) throw Obstacle{};
}

}  // namespace

bool divides_exactly(Stretch& stretch, const Value& dividend, const Value& divisor,
                     FunctionRef<Linear(const Value&)> linear_form) {
  try {
    Gatherer(stretch, linear_form).gather_quotient(dividend, divisor);
    return true;
  } catch (const Obstacle&) {
    return false;
  }
}

// Factorials are taken out of the ratio, the steepest first, until only a constant is left.
bool stays_whole(Context& context, Value start, RationalFunction ratio) {
  std::vector<Factorial> factorials;
  while (!ratio.factors.empty()) {
    if (factorials.size() == max_factorials) return false;
    const Factorial next = starting_with(std::ranges::min(ratio.factors, {}, [](const Factor& factor) {
      const Factorial own = starting_with(factor);
      return std::pair(-own.slope, own.offset);
    }));
    if (std::llabs(next.exponent) > std::int64_t{max_factorials}) return false;
    ratio = multiply(context, std::move(ratio),
                     raise(context, factorial_ratio(context, {next.slope, next.offset}), -next.exponent));
    factorials.push_back(next);
  }
  if (!ratio.scale.is_integer() || !is_whole(factorials)) return false;
  for (const Factorial& f : factorials)
    start = multiply(context, start, power(context, factorial(context, f.offset), -f.exponent));
  return lowest_terms(context, start).is_integer();
}

}  // namespace primrec::runtime::series
