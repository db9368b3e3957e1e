#include "runtime/series/split.h"

#include <algorithm>

#include "runtime/exact/integer.h"
#include "runtime/multiply/divisor.h"
#include "runtime/multiply/sums.h"
#include "runtime/series/cancellation.h"
#include "runtime/series/dyadic.h"
#include "runtime/support/parallel.h"

namespace primrec::runtime::series {
namespace {

// Sizes are those of a range's q before anything is cancelled.
constexpr double leaf_bits = 2048;
constexpr std::uint64_t max_leaf_terms = 256;
constexpr double parallel_bits = 1 << 17;
constexpr double least_cancelled_bits = 1 << 14;

// Cancelling costs two divisions, and is repaid by the levels above. Products are so cheap that, as measured,
// an approximation gains only from the lower levels of a tall tree. An exact sum gains at every level,
// since whoever uses it pays for its length.
struct CancellingPolicy {
  double least_tree_bits;
  double most_range_bits;
};
constexpr CancellingPolicy for_approximations = {1 << 21, 1 << 17};
constexpr CancellingPolicy for_exact_sums = {1 << 16, 0x1p62};

struct Subtree {
  Split split;
  Exponents exponents;
};

Value divided(Context& context, const Value& multiple, const Value& divisor) {
  IntegerResult result(context);
  large::divide_exactly(context, result, IntegerView(multiple), IntegerView(divisor));
  return result.finish();
}

Split merge(Context& context, Split left, Split right, bool continued) {
  const std::int64_t twos = std::min(left.p_shift, right.q_shift);
  left.p_shift -= twos;
  right.q_shift -= twos;
  // Shifting the operands first lets t be one sum of products.
  left.t = shifted(context, left.t, right.q_shift);
  right.t = shifted(context, right.t, left.p_shift);
  const IntegerView p1(left.p), q1(left.q), t1(left.t), p2(right.p), q2(right.q), t2(right.t);
  IntegerResult p(context), q(context), t(context);
  const large::Product for_t[] = {{t1, q2}, {p1, t2}}, for_q[] = {{q1, q2}}, for_p[] = {{p1, p2}};
  const large::SumOfProducts sums[] = {{t, for_t}, {q, for_q}, {p, for_p}};
  large::sum_products(context, std::span(sums).first(continued ? 3 : 2));
  return {p.finish(), q.finish(), t.finish(), left.p_shift + right.p_shift, left.q_shift + right.q_shift};
}

class Tree {
 public:
  Tree(Context& context, const Summand& summand, const Range& whole, const CancellingPolicy& policy)
      : summand_(summand),
        term_bits_(summand.bits_at(context, whole.to - 1)),
        longest_cancelled_(
            std::min(whole.size(), static_cast<std::uint64_t>(policy.most_range_bits / term_bits_))) {
    if (bits(whole) >= policy.least_tree_bits) cancellation_.emplace(context, summand, longest_cancelled_);
  }

  Subtree build(Context& context, const Range& range, bool continued) const;

 private:
  double bits(const Range& range) const { return term_bits_ * static_cast<double>(range.size()); }
  bool cancels(const Range& range) const {
    return cancellation_ && cancellation_->possible() && bits(range) >= least_cancelled_bits &&
           range.size() <= longest_cancelled_;
  }

  const Summand& summand_;
  double term_bits_;
  std::uint64_t longest_cancelled_;
  std::optional<Cancellation> cancellation_;
};

Subtree Tree::build(Context& context, const Range& range, bool continued) const {
  if (range.size() == 1 || (bits(range) <= leaf_bits && range.size() <= max_leaf_terms))
    return {leaf(context, summand_, range), {}};

  const std::uint64_t middle = range.from + range.size() / 2;
  Subtree left, right;
  const auto build_left = [&](Context& thread) {
    left = build(thread, {range.from, middle, range.counted_from}, true);
  };
  const auto build_right = [&](Context& thread) {
    right = build(thread, {middle, range.to, range.counted_from}, continued);
  };
  if (bits(range) >= parallel_bits) {
    parallel_invoke(context, build_left, build_right);
  } else {
    build_left(context);
    build_right(context);
  }

  if (cancels(range)) {
    const Value common =
        cancellation_->remove(context, range, middle, left.exponents, std::move(right.exponents));
    left.split.p = divided(context, left.split.p, common);
    right.split.q = divided(context, right.split.q, common);
  }
  return {merge(context, std::move(left.split), std::move(right.split), continued),
          std::move(left.exponents)};
}

double bits_of(Context& context, const RationalFunction& f, const Value& j) {
  Log bits = log_of(f.scale);
  for (const auto& [polynomial, exponent] : f.factors)
    bits += exponent * log_of(evaluate(context, polynomial, j));
  return static_cast<double>(bits);
}

}  // namespace

// The weight's denominator b goes into the ratio as b(j - 1) / b(j), where it often cancels.
Summand::Summand(Context& context, const Strand& strand)
    : a{1, numerator_of(strand.term.weight).factors},
      opaque(strand.term.opaque),
      first(strand.first),
      stride(strand.stride) {
  const RationalFunction rest = multiply(context, strand.term.weight, raise(context, a, -1));
  start = evaluate(context, rest, 0);
  const RationalFunction shape{1, rest.factors};
  const RationalFunction before = multiply(context, strand.term.ratio, raise(context, shape, -1));
  const RationalFunction step = multiply(context, substitute(context, before, 1, -1), shape);
  p = numerator_of(step);
  q = denominator_of(step);
}

Value Summand::opaque_factor(Context& context, std::int64_t j) const {
  Value factor = 1;
  for (const auto& closure : opaque) {
    context.step();
    factor = multiply(context, factor, closure->call(context, {add(context, first, stride * j)}));
  }
  return factor;
}

double Summand::bits_at(Context& context, std::uint64_t j) const {
  const Value index = Value::from_unsigned(j);
  return std::max({bits_of(context, p, index), bits_of(context, q, index), 1.0});
}

Split split(Context& context, const Summand& summand, const Range& range, bool continued) {
  return Tree(context, summand, range, for_approximations).build(context, range, continued).split;
}

Value exact_sum(Context& context, const Summand& summand, std::uint64_t count) {
  if (count == 0) return 0;
  const Range range{0, count};
  const Split sum = Tree(context, summand, range, for_exact_sums).build(context, range, false).split;
  return unreduced_fraction(context, sum.t, shifted(context, sum.q, sum.q_shift));
}

}  // namespace primrec::runtime::series
