#include "runtime/series/strand_sum.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "runtime/exact/integer.h"
#include "runtime/series/dyadic.h"
#include "runtime/series/recurrence.h"
#include "runtime/series/term_by_term.h"
#include "runtime/support/parallel.h"

// A whole product tree would be several times longer than the precision. So the terms are cut into chunks
// whose trees are about as long as the precision that they need, and the chunks are joined from the right by
// Horner's rule in fixed point: x = (t + p x) / q. Each x is multiplied by all the ratios before it, so the
// envelope's height there says how many of its bits matter.
namespace primrec::runtime::series {
namespace {

constexpr double least_chunk_bits = 1 << 14;
constexpr double batch_bits = 1 << 24;
constexpr std::size_t max_chunks = 1 << 16;

// Within 3 * 2^-bits of (t + p * later) / q. `later` has the denominator 1.
Approximation join(Context& context, Split chunk, const Approximation& later, std::int64_t bits) {
  if (later.numerator.is_zero()) return {std::move(chunk.t), std::move(chunk.q), -chunk.q_shift};
  // Each of the three cuts moves the numerator by less than 2^unit.
  const std::int64_t unit = length(chunk.q) - 1 + chunk.q_shift - bits;
  const std::int64_t scale = chunk.p_shift + later.exponent;
  const std::int64_t cut = std::max<std::int64_t>(unit - scale - length(later.numerator), 0);
  chunk.p = shifted(context, chunk.p, -cut);
  const Value carried = shifted(context, multiply(context, chunk.p, later.numerator), scale + cut - unit);
  return {add(context, shifted(context, chunk.t, -unit), carried), std::move(chunk.q), unit - chunk.q_shift};
}

}  // namespace

struct StrandSum::Chunk {
  Range range;
  std::int64_t bits;  // after the point, in the sum from here on
  double size;
};

StrandSum::StrandSum(Context& context, Strand strand, const std::optional<Value>& end)
    : strand_(std::move(strand)),
      length_(end ? std::optional(count_below(context, *end)) : std::nullopt),
      envelope_(strand_.term, length_),
      recurrent_(strand_.term.recurrent) {}

// A strand that starts far out may be negligible, and its first term too long to compute. So this waits until
// terms are really added.
const Summand& StrandSum::summand(Context& context) {
  if (summand_) return *summand_;
  settle(context, strand_.term);
  return summand_.emplace(context, strand_);
}

Value StrandSum::count_below(Context& context, const Value& index) const {
  const Value count =
      negate(context, quotient(context, subtract(context, strand_.first, index), strand_.stride));
  return sign(count) < 0 ? 0 : count;
}

Value StrandSum::index_of(Context& context, const Value& j) const {
  return add(context, strand_.first, multiply(context, j, strand_.stride));
}

std::optional<Value> StrandSum::negligible_from(Context& context, std::int64_t bits) {
  const auto count = strand_.term.is_hypergeometric() ? envelope_.terms_needed(context, bits) : length_;
  return count ? std::optional(index_of(context, *count)) : std::nullopt;
}

std::optional<Linear> StrandSum::negligible_from(Context& context) {
  const auto count =
      length_ || strand_.term.is_hypergeometric() ? envelope_.linear_terms_needed(context) : std::nullopt;
  if (!count) return std::nullopt;
  return Linear{multiply(context, count->slope, strand_.stride), index_of(context, count->offset)};
}

std::vector<StrandSum::Chunk> StrandSum::plan(Context& context, const Range& whole, std::int64_t bits) {
  const double term_bits = summand(context).bits_at(context, whole.to - 1);
  const double least_size =
      std::max<double>(least_chunk_bits, term_bits * static_cast<double>(whole.to) / max_chunks);
  const auto precision_at = [&](std::uint64_t j) {
    constexpr Log limit = 0x1p60L;
    const Log height = j == 0 ? 0 : std::clamp(envelope_.height(context, j - 1), -limit, limit);
    return bits + static_cast<std::int64_t>(std::ceil(height));
  };
  std::vector<Chunk> chunks;
  for (std::uint64_t from = 0; from < whole.to; from = chunks.back().range.to) {
    const auto wanted = static_cast<double>(precision_at(std::max(from, whole.counted_from)));
    const double count = std::ceil(std::max(wanted, least_size) / term_bits);
    const std::uint64_t to = count * 1.25 >= static_cast<double>(whole.to - from)
                                 ? whole.to
                                 : from + static_cast<std::uint64_t>(count);
    chunks.push_back(
        {{from, to, whole.counted_from}, precision_at(from), static_cast<double>(to - from) * term_bits});
  }
  return chunks;
}

Value StrandSum::terms_for(Context& context, const Value& to, std::int64_t bits) {
  const std::optional<Value> enough = negligible_from(context, bits + 1);
  return count_below(context, enough && compare(context, *enough, to) < 0 ? *enough : to);
}

Approximation StrandSum::approximate(Context& context, const Value& from, const Value& to,
                                     std::int64_t bits) {
  const Value count = terms_for(context, to, bits);
  const Value skipped = count_below(context, from);
  if (compare(context, skipped, count) >= 0) return {};
  // The tail has taken half the allowance.
  const Range whole{0, term_count(count), term_count(skipped)};
  if (!strand_.term.recurrent.empty())
    return recurrent_.approximate(context, summand(context), whole, bits + 1);
  settle(context, strand_.term);
  if (suits_words(strand_.term, whole.to, bits))
    return sum_in_words(context, strand_.term, whole.counted_from, whole.to, bits + 1);
  return sum_in_chunks(context, whole, bits + 1);
}

Approximation StrandSum::sum_in_chunks(Context& context, const Range& whole, std::int64_t bits) {
  // Joining a chunk and dividing it out err by less than 8 units.
  const std::vector<Chunk> chunks = plan(context, whole, bits + 3 + std::bit_width(max_chunks + 1));
  Approximation sum;
  // Enough trees at once to keep all threads busy, but not so many that they fill the memory.
  for (std::size_t end = chunks.size(); end > 0;) {
    std::size_t begin = end;
    for (double size = 0; begin > 0 && size < batch_bits;) size += chunks[--begin].size;
    std::vector<Split> trees(end - begin);
    parallel_for(context, trees.size(), [&](Context& thread, std::size_t i) {
      trees[i] = split(thread, *summand_, chunks[begin + i].range, begin + i + 1 < chunks.size());
    });
    for (; end > begin; --end) {
      const std::int64_t precision = chunks[end - 1].bits;
      sum = join(context, std::move(trees[end - 1 - begin]), sum, precision);
      if (end > 1) sum = {fixed_point(context, sum, precision), 1, -precision};
    }
  }
  return sum;
}

Value StrandSum::exact(Context& context, const Value& to) {
  const std::uint64_t count = term_count(count_below(context, to));
  if (!strand_.term.recurrent.empty()) return recurrent_.exact(context, summand(context), count);
  return exact_sum(context, summand(context), count);
}

}  // namespace primrec::runtime::series
