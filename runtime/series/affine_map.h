#pragma once

#include <vector>

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

namespace primrec::runtime::series {

// x -> (M x + b) / denominator, with integer rows (M | b). A state is a map whose M is 0.
struct AffineMap {
  // Each row has the rational coefficient of each state, and then a constant.
  static AffineMap of_rows(Context& context, std::size_t states, std::vector<Value> rows);
  static AffineMap of_state(Context& context, const std::vector<Value>& state);
  // Multiplies each state by its own rational.
  static AffineMap of_diagonal(Context& context, const std::vector<Value>& factors);
  static AffineMap zero(std::size_t states) { return {states, std::vector<Value>(states * (states + 1))}; }

  const Value& at(std::size_t row, std::size_t column) const { return rows[row * (states + 1) + column]; }
  Value& at(std::size_t row, std::size_t column) { return rows[row * (states + 1) + column]; }
  // Of its longest integer.
  std::uint64_t bits() const;
  bool is_zero() const;
  // Divides out the common factor of all its integers.
  void reduce(Context& context);

  std::size_t states = 0;
  std::vector<Value> rows;
  Value denominator = 1;  // positive
};

AffineMap compose(Context& context, const AffineMap& earlier, const AffineMap& later);
// What two maps without constants do to the products of their states. State i of `a` times state j of `b` is
// number i * b.states + j.
AffineMap tensor_product(Context& context, const AffineMap& a, const AffineMap& b);

}  // namespace primrec::runtime::series
