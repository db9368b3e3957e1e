#pragma once

#include "runtime/series/analysis.h"

namespace primrec::runtime::series {

// A strand as binary splitting wants it, with integer polynomials a, p and q:
//
//   term j = a(j) * opaque(j) * start * p(1) / q(1) * ... * p(j) / q(j).
struct Summand {
  // The strand's term is settled. Its recurrent factors are left out.
  Summand(Context& context, const Strand& strand);

  Value opaque_factor(Context& context, std::int64_t j) const;
  // About how long p(j) and q(j) are.
  double bits_at(Context& context, std::uint64_t j) const;

  Value start;
  RationalFunction a, p, q;
  std::vector<Ref<const Closure>> opaque;
  Value first;
  std::int64_t stride;
};

// The indices from `from` up to, but not including, `to`. Terms below `counted_from` are taken as 0.
struct Range {
  std::uint64_t from;
  std::uint64_t to;
  std::uint64_t counted_from = 0;

  std::uint64_t size() const { return to - from; }
};

// With D = q * 2^q_shift, the ratios of a range multiply to p * 2^p_shift / D, and its terms add up to t / D
// times the product of all earlier ratios. `start` is the ratio at index 0, and q is positive.
struct Split {
  Value p = 1;
  Value q = 1;
  Value t = 0;
  std::int64_t p_shift = 0;
  std::int64_t q_shift = 0;
};

// Takes the terms one by one, for a short range.
Split leaf(Context& context, const Summand& summand, const Range& range);
// A product tree, in parallel. Unless `continued`, the result's p is left out.
Split split(Context& context, const Summand& summand, const Range& range, bool continued);
// The first `count` terms, not in lowest terms.
Value exact_sum(Context& context, const Summand& summand, std::uint64_t count);

}  // namespace primrec::runtime::series
