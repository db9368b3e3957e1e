#pragma once

#include "runtime/real/ball.h"
#include "runtime/real/sequence.h"
#include "runtime/series/affine_map.h"
#include "runtime/series/split.h"

namespace primrec::runtime::series {

// The sums of a summand times some states of linear recurrences, such as harmonic or Fibonacci numbers. All
// of it is one larger recurrence. Its states are the products of one state of each factor and the summand's
// running product, and last the sum so far.
class RecurrentSum {
 public:
  explicit RecurrentSum(std::vector<Recurrent> factors);

  // Within 2^-bits. The range starts at 0.
  Approximation approximate(Context& context, const Summand& summand, const Range& range, std::int64_t bits);
  // The first `count` terms, not in lowest terms.
  Value exact(Context& context, const Summand& summand, std::uint64_t count) const;

 private:
  // The states, once the terms below `next` have been passed.
  struct Position {
    std::uint64_t next = 0;
    std::vector<real::Ball> states;
  };

  std::vector<Value> start() const;
  AffineMap step(Context& context, const Summand& summand, std::uint64_t j, bool counted) const;

  std::vector<Recurrent> factors_;
  std::size_t products_ = 1;
  std::size_t wanted_ = 0;  // the product that the term holds
  Position latest_;         // a later sum often goes on from there
};

}  // namespace primrec::runtime::series
