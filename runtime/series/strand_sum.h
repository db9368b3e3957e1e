#pragma once

#include "runtime/real/sequence.h"
#include "runtime/series/envelope.h"
#include "runtime/series/recurrent_sum.h"
#include "runtime/series/split.h"

namespace primrec::runtime::series {

// The partial sums of one strand. Indices are those of the whole sum, and `to` is one past the last.
class StrandSum {
 public:
  StrandSum(Context& context, Strand strand, const std::optional<Value>& end);

  const Value& first() const { return strand_.first; }
  // An index from which the magnitudes of its terms add up to at most 2^-bits, if one can be proved.
  std::optional<Value> negligible_from(Context& context, std::int64_t bits);
  // The same for every bits >= 0, with 16 bits to spare.
  std::optional<Linear> negligible_from(Context& context);

  // How many of its terms below `to` an approximation takes.
  Value terms_for(Context& context, const Value& to, std::int64_t bits);
  // Within 2^-bits.
  Approximation approximate(Context& context, const Value& from, const Value& to, std::int64_t bits);
  // From its first term on, and not in lowest terms.
  Value exact(Context& context, const Value& to);

 private:
  struct Chunk;

  Value count_below(Context& context, const Value& index) const;
  Value index_of(Context& context, const Value& j) const;
  const Summand& summand(Context& context);
  std::vector<Chunk> plan(Context& context, const Range& whole, std::int64_t bits);
  Approximation sum_in_chunks(Context& context, const Range& whole, std::int64_t bits);

  Strand strand_;
  std::optional<Summand> summand_;
  std::optional<Value> length_;
  Envelope envelope_;
  RecurrentSum recurrent_;
};

}  // namespace primrec::runtime::series
