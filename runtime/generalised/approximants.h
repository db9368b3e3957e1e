#pragma once

#include <cstdint>
#include <memory>

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

// The sequence of rationals q(1), q(2), ... that a number of any class stands for. For an exact value, a real
// or an RCN these are the partial sums of its digits.
namespace primrec::runtime {

// Reads a sequence in order. Once `next` has thrown, it must not be called again.
class Approximants {
 public:
  virtual ~Approximants() = default;
  virtual Value next(Context& context) = 0;
};

// `x` must outlive the result.
std::unique_ptr<Approximants> approximants_of(Context& context, const Value& x);

// q(n), where q(0) is the integer part, and 0 for a GCN. A job goes on from the last element that it gave.
Value approximant(Context& context, const Value& x, std::uint64_t n);

}  // namespace primrec::runtime
