#pragma once

#include "runtime/series/rational_function.h"

// Arithmetic in machine words. Each function says whether its result fits, and leaves `into` as it was if
// not.
namespace primrec::runtime::series {

inline bool multiply_into(std::int64_t& into, std::int64_t factor) {
  std::int64_t product = 0;
  if (__builtin_mul_overflow(into, factor, &product)) return false;
  into = product;
  return true;
}

inline bool evaluate_into(std::int64_t& into, const Polynomial& f, std::int64_t j) {
  std::int64_t value = 0;
  for (auto c = f.coefficients.rbegin(); c != f.coefficients.rend(); ++c)
    if (!c->is_small() || !multiply_into(value, j) || __builtin_add_overflow(value, c->small(), &value))
      return false;
  into = value;
  return true;
}

// No exponent in f is negative.
inline bool evaluate_into(std::int64_t& into, const RationalFunction& f, std::int64_t j) {
  if (!f.scale.is_small()) return false;
  std::int64_t product = f.scale.small();
  for (const auto& [polynomial, exponent] : f.factors) {
    std::int64_t value = 0;
    if (exponent >= 64 || !evaluate_into(value, polynomial, j)) return false;
    for (std::int64_t i = 0; i < exponent; ++i)
      if (!multiply_into(product, value)) return false;
  }
  into = product;
  return true;
}

}  // namespace primrec::runtime::series
