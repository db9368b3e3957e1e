#include "runtime/series/polynomial.h"

#include <algorithm>

#include "runtime/exact/integer.h"

namespace primrec::runtime::series {
namespace {

Polynomial trimmed(Polynomial f) {
  while (!f.coefficients.empty() && f.leading().is_zero()) f.coefficients.pop_back();
  return f;
}

int sign_at(Context& context, const Polynomial& f, const Value& x) { return sign(evaluate(context, f, x)); }

// Appends the sign changes in (low, high], where f is monotone.
void bisect_changes(Context& context, const Polynomial& f, Value low, const Value& high,
                    std::vector<Value>& changes) {
  const int last_sign = sign_at(context, f, high);
  for (int low_sign = sign_at(context, f, low); low_sign != last_sign; low_sign = sign_at(context, f, low)) {
    Value changed = high;
    while (!equals(subtract(context, changed, low), 1)) {
      context.poll();
      const Value middle = quotient(context, add(context, low, changed), 2);
      (sign_at(context, f, middle) == low_sign ? low : changed) = middle;
    }
    changes.push_back(low = changed);
  }
}

// For a line whose coefficients differ in sign.
std::vector<Value> line_changes(Context& context, const Polynomial& f) {
  const Value root = quotient(context, negate(context, f.coefficients[0]), f.leading());
  if (sign_at(context, f, root) == 0) return {root, add(context, root, 1)};
  return {add(context, root, 1)};
}

}  // namespace

bool Polynomial::operator==(const Polynomial& other) const {
  return std::ranges::equal(coefficients, other.coefficients, [](const Value& a, const Value& b) {
    return mpz_cmp(IntegerView(a), IntegerView(b)) == 0;
  });
}

Polynomial add(Context& context, const Polynomial& a, const Polynomial& b) {
  Polynomial sum = a;
  sum.coefficients.resize(std::max(a.coefficients.size(), b.coefficients.size()));
  for (std::size_t i = 0; i < b.coefficients.size(); ++i)
    sum.coefficients[i] = add(context, sum.coefficients[i], b.coefficients[i]);
  return trimmed(std::move(sum));
}

Polynomial multiply(Context& context, const Polynomial& a, const Polynomial& b) {
  context.poll();
  std::vector<Value> product(a.coefficients.size() + b.coefficients.size());
  for (std::size_t i = 0; i < a.coefficients.size(); ++i)
    for (std::size_t j = 0; j < b.coefficients.size(); ++j)
      product[i + j] = add(context, product[i + j], multiply(context, a.coefficients[i], b.coefficients[j]));
  return trimmed({std::move(product)});
}

Polynomial substitute(Context& context, const Polynomial& f, const Value& slope, const Value& offset) {
  context.poll();
  Polynomial result = f;
  std::vector<Value>& c = result.coefficients;
  // Horner's rule, once for each coefficient of the Taylor expansion at the offset.
  for (std::size_t done = 0; done + 1 < c.size(); ++done)
    for (std::size_t i = c.size() - 1; i > done; --i)
      c[i - 1] = add(context, c[i - 1], multiply(context, c[i], offset));
  Value scale = 1;
  for (std::size_t i = 1; i < c.size(); ++i)
    c[i] = multiply(context, c[i], scale = multiply(context, scale, slope));
  return trimmed(std::move(result));
}

Value evaluate(Context& context, const Polynomial& f, const Value& x) {
  Value result;
  for (auto c = f.coefficients.rbegin(); c != f.coefficients.rend(); ++c)
    result = add(context, multiply(context, result, x), *c);
  return result;
}

std::vector<Value> sign_changes(Context& context, const Polynomial& f) {
  if (f.degree() < 1) return {};
  const int final_sign = sign(f.leading());
  if (std::ranges::none_of(f.coefficients, [&](const Value& c) { return sign(c) == -final_sign; }))
    return f.coefficients[0].is_zero() ? std::vector<Value>{1} : std::vector<Value>{};
  if (f.degree() == 1) return line_changes(context, f);

  // Between the sign changes of its difference, f is monotone.
  const Polynomial difference =
      add(context, substitute(context, f, 1, 1), multiply(context, f, Polynomial{{-1}}));
  std::vector<Value> ends = sign_changes(context, difference);
  Value beyond = ends.empty() ? Value(1) : ends.back();
  while (sign_at(context, f, beyond) != final_sign) beyond = multiply(context, beyond, 2);
  ends.push_back(beyond);

  std::vector<Value> changes;
  Value low;
  for (const Value& high : ends) bisect_changes(context, f, std::exchange(low, high), high, changes);
  return changes;
}

std::optional<Value> first_root(Context& context, const Polynomial& f) {
  if (sign_at(context, f, 0) == 0) return Value();
  for (const Value& x : sign_changes(context, f))
    if (sign_at(context, f, x) == 0) return x;
  return std::nullopt;
}

}  // namespace primrec::runtime::series
