#include "runtime/real/polynomial.h"

#include <cmath>

#include "runtime/exact/arithmetic.h"

namespace primrec::runtime::real {
namespace {

void trim(Polynomial& polynomial) {
  while (!polynomial.empty() && polynomial.back().is_zero()) polynomial.pop_back();
}

Polynomial without_content(Context& context, Polynomial polynomial) {
  trim(polynomial);
  Value content;
  for (const Value& coefficient : polynomial) content = gcd(context, content, coefficient);
  for (Value& coefficient : polynomial) coefficient = quotient(context, coefficient, content);
  return polynomial;
}

void scale(Context& context, Polynomial& polynomial, const Value& factor) {
  context.poll();
  for (Value& coefficient : polynomial) coefficient = multiply(context, coefficient, factor);
}

// The least common multiple of the denominators makes all of them integers.
void clear_denominators(Context& context, std::vector<Value>& rationals) {
  Value multiple = 1;
  for (Value& rational : rationals) {
    rational = lowest_terms(context, rational);
    const Value& bottom = denominator(rational);
    multiple = multiply(context, multiple, quotient(context, bottom, gcd(context, multiple, bottom)));
  }
  for (Value& rational : rationals) {
    rational = multiply(context, numerator(rational), quotient(context, multiple, denominator(rational)));
  }
}

struct Division {
  Polynomial quotient;
  Polynomial remainder;
};

// The dividend is multiplied as needed by a positive number, so that signs survive.
Division pseudo_divide(Context& context, Polynomial dividend, const Polynomial& divisor) {
  Polynomial result(dividend.size());
  const Value lead = absolute(context, divisor.back());
  while (dividend.size() >= divisor.size()) {
    const std::size_t shift = dividend.size() - divisor.size();
    const Value factor = multiply(context, dividend.back(), sign(divisor.back()));
    scale(context, dividend, lead);
    scale(context, result, lead);
    result[shift] = factor;
    for (std::size_t i = 0; i < divisor.size(); ++i) {
      dividend[shift + i] = subtract(context, dividend[shift + i], multiply(context, factor, divisor[i]));
    }
    trim(dividend);
  }
  return {std::move(result), std::move(dividend)};
}

// Visits Sturm's chain, whose last member is the greatest common divisor with the derivative.
void walk_chain(Context& context, Polynomial current, FunctionRef<void(const Polynomial&)> visit) {
  visit(current);
  for (Polynomial next = derivative(context, current); !next.empty();) {
    visit(next);
    Polynomial rest = without_content(context, pseudo_divide(context, std::move(current), next).remainder);
    scale(context, rest, -1);
    current = std::exchange(next, std::move(rest));
  }
}

}  // namespace

// Newton's divided differences at 0, 1, 2, ..., then multiplied out.
Polynomial interpolate(Context& context, const Closure& function, std::uint64_t degree) {
  const auto size = static_cast<double>(degree) + 1;
  context.reserve_bits(size * size * std::log2(size));
  std::vector<Value> table;
  for (std::uint64_t point = 0; point <= degree; ++point)
    table.push_back(function.call(context, {Value::from_unsigned(point)}));
  clear_denominators(context, table);

  for (std::uint64_t order = 1; order <= degree; ++order) {
    context.poll();
    for (std::uint64_t i = degree; i >= order; --i) table[i] = subtract(context, table[i], table[i - 1]);
  }
  Value factorial = 1;
  for (std::uint64_t order = 1; order <= degree; ++order) {
    factorial = multiply(context, factorial, Value::from_unsigned(order));
    table[order] = divide(context, table[order], factorial);
  }
  clear_denominators(context, table);
  for (std::uint64_t point = degree; point-- > 0;) {
    context.poll();
    for (std::uint64_t i = point; i < degree; ++i) {
      table[i] = subtract(context, table[i], multiply(context, table[i + 1], Value::from_unsigned(point)));
    }
  }
  return without_content(context, std::move(table));
}

Polynomial derivative(Context& context, const Polynomial& polynomial) {
  Polynomial result;
  for (std::size_t i = 1; i < polynomial.size(); ++i)
    result.push_back(multiply(context, polynomial[i], Value::from_unsigned(i)));
  return result;
}

Polynomial square_free(Context& context, const Polynomial& polynomial) {
  Polynomial common;
  walk_chain(context, polynomial, [&](const Polynomial& member) { common = member; });
  if (common.size() == 1) return polynomial;
  return without_content(context, pseudo_divide(context, polynomial, common).quotient);
}

int sign_at(Context& context, const Polynomial& polynomial, const Value& point) {
  context.poll();
  Value sum;
  Value weight = 1;
  for (auto coefficient = polynomial.rbegin(); coefficient != polynomial.rend(); ++coefficient) {
    sum = add(context, multiply(context, sum, numerator(point)), multiply(context, *coefficient, weight));
    weight = multiply(context, weight, denominator(point));
  }
  return sign(sum);
}

std::int64_t count_roots(Context& context, const Polynomial& polynomial, const Value& low,
                         const Value& high) {
  struct SignChanges {
    std::int64_t count = 0;
    int last = 0;

    void add(int next) {
      if (next * last < 0) ++count;
      if (next != 0) last = next;
    }
  };
  SignChanges at_low;
  SignChanges at_high;
  walk_chain(context, polynomial, [&](const Polynomial& member) {
    at_low.add(sign_at(context, member, low));
    at_high.add(sign_at(context, member, high));
  });
  return at_low.count - at_high.count + (sign_at(context, polynomial, low) == 0 ? 1 : 0);
}

}  // namespace primrec::runtime::real
