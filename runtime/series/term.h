#pragma once

#include <functional>

#include "runtime/exact/closure.h"
#include "runtime/series/logarithm.h"
#include "runtime/series/rational_function.h"

namespace primrec::runtime::series {

// A constant that is not 0, and too large to compute unless it is needed.
struct Deferred {
  std::function<Value(Context&)> compute;
  LogBounds bounds;  // finite
  std::int64_t exponent = 1;
};

// A state of a linear recurrence, after slope * j + offset steps. See Operation::recurrence.
struct Recurrent {
  Ref<const Closure> steps;
  Ref<const Closure> starts;
  std::size_t states;
  std::size_t state;
  std::uint64_t slope;
  std::uint64_t offset;

  bool operator==(const Recurrent& other) const = default;
};

// A term, for j from 0 within some stretch:
//
//   weight(j) * ratio(0) * ... * ratio(j - 1), times the deferred constants and the other factors.
//
// In the stretch the weight has no pole, and the ratios that are used have no pole and no zero. Zeros of the
// term are thus zeros of its weight, and do not end it.
struct Term {
  RationalFunction weight = {};
  RationalFunction ratio = {};
  std::vector<Deferred> deferred = {};
  std::vector<Ref<const Closure>> opaque = {};  // integer functions of the sum's own index
  std::vector<Recurrent> recurrent = {};

  bool is_hypergeometric() const { return opaque.empty() && recurrent.empty(); }
};

// A sum of terms. None is 0.
using Terms = std::vector<Term>;

// Thrown when a formula is no sum of terms from the start of a stretch.
struct Obstacle {
  enum class Kind : std::uint8_t { unstructured, pole, periodic };
  Kind kind = Kind::unstructured;
  std::int64_t period = 1;  // each residue of j by this should be taken on its own
};

// The indices from j = 0 for which one form of a formula holds. Each decision about the formula is taken at
// j = 0, and shortens the stretch to where it would be taken otherwise.
class Stretch {
 public:
  // `stride` is how far apart its indices are in the sum.
  Stretch(Context& thread, std::int64_t stride) : context(thread), stride_(stride) {}

  // Empty if it has no end.
  const std::optional<Value>& length() const { return length_; }
  void end_at(const Value& end);
  // Ends it at the first zero of f, and says whether anything is left.
  bool end_at_zero(const RationalFunction& f);
  [[noreturn]] void need_period(const Value& period) const;

  bool is_negative(const Linear& line);
  int sign_of(const Terms& terms);

  Context& context;

 private:
  int sign_of(const RationalFunction& f, std::int64_t lag);

  std::int64_t stride_;
  std::optional<Value> length_;
};

Terms as_terms(RationalFunction f);
Terms constant(Context& context, const Value& exact);
// Multiplies the deferred constants into the weight.
void settle(Context& context, Term& term);
// Of the weight's scale times the deferred constants.
LogBounds constant_bounds(const Term& term);

// Each throws an Obstacle if the terms are not of that form.
RationalFunction as_rational(Context& context, const Terms& terms);
Linear as_linear(Context& context, const Terms& terms);
Value as_constant(Context& context, const Terms& terms);

Terms add(Context& context, Terms a, const Terms& b);
Terms subtract(Context& context, Terms a, const Terms& b);
Terms multiply(Context& context, const Terms& a, const Terms& b);
Terms raise(Stretch& stretch, const Terms& base, const Value& exponent);

}  // namespace primrec::runtime::series
