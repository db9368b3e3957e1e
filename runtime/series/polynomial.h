#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/exact/arithmetic.h"

namespace primrec::runtime::series {

// Integer coefficients, the constant first. The last is not 0.
struct Polynomial {
  std::vector<Value> coefficients;

  std::int64_t degree() const { return static_cast<std::int64_t>(coefficients.size()) - 1; }
  const Value& leading() const { return coefficients.back(); }
  bool operator==(const Polynomial& other) const;
};

inline bool equals(const Value& exact, std::int64_t small) {
  return exact.is_small() && exact.small() == small;
}

Polynomial add(Context& context, const Polynomial& a, const Polynomial& b);
Polynomial multiply(Context& context, const Polynomial& a, const Polynomial& b);
// f(slope * x + offset), for integers.
Polynomial substitute(Context& context, const Polynomial& f, const Value& slope, const Value& offset);
Value evaluate(Context& context, const Polynomial& f, const Value& x);

// Each natural x where f(x) and f(x - 1) differ in sign, in rising order. Zero is a sign of its own.
std::vector<Value> sign_changes(Context& context, const Polynomial& f);
// The least natural x where f(x) = 0.
std::optional<Value> first_root(Context& context, const Polynomial& f);

}  // namespace primrec::runtime::series
