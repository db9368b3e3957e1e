#pragma once

#include "runtime/series/strand_sum.h"

namespace primrec::runtime::series {

// The terms of a sum from the index `first` on, as a closure and as a formula that agrees with it. Pieces are
// analysed when a sum first reaches them. Indices are those of the terms, and `to` is one past the last.
class Sum {
 public:
  Sum(Value first, Ref<const Closure> term, Value formula)
      : first_(std::move(first)), term_(std::move(term)), formula_(std::move(formula)) {}

  const Value& first() const { return first_; }

  // Within 2^-bits.
  Approximation approximate(Context& context, const Value& from, const Value& to, std::int64_t bits);
  // About how many terms that adds, from the first on.
  Value terms_for(Context& context, const Value& to, std::int64_t bits);
  // From the first term on, and not in lowest terms.
  Value exact(Context& context, const Value& to);

  // Why there is no tail bound, or null if there is one. It evaluates no term, and throws if one has a pole.
  const char* why_unbounded(Context& context);
  // An index from which the magnitudes of the terms add up to less than 2^-bits.
  Value negligible_from(Context& context, std::int64_t bits);
  // The same, if it can be proved and every term has a ratio, so that those before it are cheap to add.
  std::optional<Value> cheaply_negligible_from(Context& context, std::int64_t bits);
  // The same for every bits >= 0. The slope is a rational, and the index is to be rounded up.
  Linear negligible_from(Context& context);

 private:
  struct Part {
    Piece piece;
    std::optional<std::vector<StrandSum>> sums;  // made when first needed
  };

  // Each part that starts below `to`, or all parts.
  void reach(Context& context, const std::optional<Value>& to);
  std::vector<StrandSum>& sums_of(Context& context, Part& part);
  std::size_t strand_count() const;

  Value first_;
  Ref<const Closure> term_;
  Value formula_;
  std::vector<Part> parts_;
};

// Ends each message that refuses a series.
inline constexpr const char* modulus_advice = "; give the series a modulus, as in series(k: term, e: count)";

}  // namespace primrec::runtime::series
