#pragma once

#include <cstdint>
#include <optional>

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

namespace primrec::runtime {

// The number numerator / denominator * 2^exponent. Both parts are integers, and may have common factors.
struct Approximation {
  Value numerator;
  Value denominator = 1;  // positive
  std::int64_t exponent = 0;
};

// Rationals q(0), q(1), ... with a modulus of convergence. For a series, q(n) sums the first n terms. Indices
// are naturals of any size.
//
// The digits of the limit depend on `modulus` and `exact` alone, so `approximate` is free to depend on the
// method, the threads and earlier calls. Calls never overlap, so a sequence may keep work for the next call
// without a lock, provided that a call which throws leaves it valid.
class Sequence : public Object {
 public:
  Sequence() : Object(Kind::other) {}

  // An index from which any two elements differ by less than 2^-bits.
  virtual Value modulus(Context& context, std::uint64_t bits) = 0;
  // Whether the modulus is the program's promise, and not proved. A promise is spot-checked, and fixes the
  // first 64 digits.
  virtual bool promised() const = 0;

  // Within 2^-bits of q(index). The check of a promise asks for a few small indices at low precision
  // before a costly call, and for the next index at the same precision after it.
  virtual Approximation approximate(Context& context, const Value& index, std::uint64_t bits) = 0;
  // How many terms that adds, if the sequence is a series and they may be far more than `bits`. Otherwise 0.
  virtual Value terms_for(Context& /*context*/, const Value& /*index*/, std::uint64_t /*bits*/) { return 0; }
  // A later index worth comparing with, to check a promise: one from which the elements provably stay within
  // 2^-bits, or on the way there.
  virtual std::optional<Value> witness(Context& /*context*/, const Value& /*index*/, std::uint64_t /*bits*/) {
    return {};
  }
  // q(index), in any terms. Needed only where approximations cannot settle a tie.
  virtual Value exact(Context& context, const Value& index) = 0;
};

// The real number that the sequence converges to.
Value limit_of(Context& context, Ref<Sequence> sequence);

}  // namespace primrec::runtime
