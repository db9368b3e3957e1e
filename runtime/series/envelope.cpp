#include "runtime/series/envelope.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "runtime/exact/integer.h"

namespace primrec::runtime::series {
namespace {

constexpr std::size_t max_blocks = std::size_t{1} << 18;
constexpr std::uint64_t max_index_bits = std::min(4096, std::numeric_limits<Log>::max_exponent / 2);
// No sum gets this far, so from here on a bound need not be tight.
constexpr std::uint64_t reachable_index_bits = 48;

Log add_magnitudes(Log a, Log b) {
  if (a < b) std::swap(a, b);
  return std::isinf(b) ? a : up(a + std::log2(1 + std::exp2(static_cast<double>(b - a))));
}

// At least x, which is not negative.
Value whole_above(Context& context, Log x) {
  const int shift = x < 0x1p48L ? 0 : std::ilogb(x) - 48;
  return multiply(context, static_cast<std::int64_t>(std::ldexp(up(x), -shift)) + 1,
                  power(context, 2, shift));
}

// A polynomial is its positive monomials less its negative ones, and both parts rise with x >= 0.
struct Parts {
  Value positive;
  Value negative;
};

Parts parts_at(Context& context, const Polynomial& f, const Value& x) {
  Parts parts;
  for (auto c = f.coefficients.rbegin(); c != f.coefficients.rend(); ++c) {
    parts = {multiply(context, parts.positive, x), multiply(context, parts.negative, x)};
    if (sign(*c) > 0) parts.positive = add(context, parts.positive, *c);
    if (sign(*c) < 0) parts.negative = subtract(context, parts.negative, *c);
  }
  return parts;
}

// Bounds |f(x)|, rises with x, and falls when divided by x to the degree.
Log majorant(Context& context, const Polynomial& f, const Value& x) {
  const Parts parts = parts_at(context, f, x);
  return up(std::max(log_of(parts.positive), log_of(parts.negative)));
}

// Of |f| on the integers from `first` to `last` where it is not 0.
LogBounds bounds_on(Context& context, const Polynomial& f, const Value& first, const Value& last) {
  const Parts left = parts_at(context, f, first), right = parts_at(context, f, last);
  const Value least = subtract(context, left.positive, right.negative);
  const Value most = subtract(context, right.positive, left.negative);
  const Log a = log_of(least), b = log_of(most);
  return {sign(least) == sign(most) ? down(std::min(a, b)) : 0, up(std::max(a, b))};
}

LogBounds bounds_on(Context& context, const RationalFunction& f, const Value& first, const Value& last) {
  LogBounds total = bounds_of(f.scale);
  for (const auto& [polynomial, exponent] : f.factors)
    total = total + bounds_on(context, polynomial, first, last) * exponent;
  return total;
}

// Whether the bound on a block overstates the product by little: that only costs a few more terms.
bool is_tight(const LogBounds& ratio, const Value& first, const Value& length, Log height) {
  const Log slack = ratio.high - ratio.low, per_index = 1 / as_number(length);
  if (bit_count(first) <= reachable_index_bits) return slack <= std::abs(ratio.high) / 128 + per_index / 4;
  return slack <= std::abs(ratio.high) / 2 + per_index * (1 + std::abs(height) / 1024);
}

Value leading_ratio(Context& context, const RationalFunction& f) {
  Value result = f.scale;
  for (const auto& [polynomial, exponent] : f.factors)
    result = multiply(context, result, power(context, polynomial.leading(), exponent));
  return absolute(context, result);
}

}  // namespace

bool shrinks(Context& context, const Term& term) {
  const std::int64_t degree = term.ratio.degree();
  return degree < 0 || (degree == 0 && compare(context, leading_ratio(context, term.ratio), 1) < 0);
}

Envelope::Envelope(Term term, std::optional<Value> length)
    : term_(std::move(term)), constants_(constant_bounds(term_).high), length_(std::move(length)) {
  term_.weight = {term_.weight.scale, numerator_of(term_.weight).factors};
}

Log Envelope::weight_bound(Context& context, const Value& last) const {
  Log total = 0;
  for (const auto& [polynomial, exponent] : term_.weight.factors)
    total = up(total + exponent * majorant(context, polynomial, last));
  return total;
}

// Bounds the ratio of consecutive bounds on the terms, at every index from `first` on.
Log Envelope::decay_from(Context& context, const Value& first) const {
  if (first.is_zero() || term_.ratio.degree() > 0) return infinity;
  // The weight's bound grows by at most (1 + 1 / first)^degree, and log2(1 + x) < 3x / 2.
  Log total = up(log_of(term_.ratio.scale)) + 1.5L * term_.weight.degree() / as_number(first);
  // As x grows, each of these bounds on |f(x)| / x^degree only improves.
  for (const auto& [f, exponent] : term_.ratio.factors) {
    if (exponent > 0) {
      total = up(total + up(exponent * majorant(context, f, first)));
      continue;
    }
    const Value least = subtract(context, multiply(context, f.leading(), power(context, first, f.degree())),
                                 parts_at(context, f, first).negative);
    if (sign(least) <= 0) return infinity;
    total = up(total + up(exponent * down(log_of(least))));
  }
  return total;
}

// Adds a block, unless the term has ended.
bool Envelope::extend(Context& context) {
  context.poll();
  context.reserve(2 * blocks_.size() * sizeof(Block));
  Block block{0, 1, constants_, 0, 0, infinity};
  if (!blocks_.empty()) {
    const Block& previous = blocks_.back();
    block.first = add(context, previous.first, previous.length);
    block.height = up(previous.height + up(previous.slope * as_number(previous.length)));
    if (compare(context, previous.length, quotient(context, block.first, 8)) <= 0)
      block.length = multiply(context, previous.length, 2);
    else
      block.length = previous.length;
  }
  if (length_) {
    const Value left = subtract(context, *length_, block.first);
    if (sign(left) <= 0) return false;
    if (compare(context, left, block.length) < 0) block.length = left;
  }
  for (;; block.length = quotient(context, block.length, 2)) {
    const Value last = add(context, block.first, subtract(context, block.length, 1));
    const LogBounds ratio = bounds_on(context, term_.ratio, block.first, last);
    if (!equals(block.length, 1) && !is_tight(ratio, block.first, block.length, block.height)) continue;
    block.slope = ratio.high;
    block.weight = weight_bound(context, last);
    break;
  }
  if (const Log decay = decay_from(context, block.first); decay < 0)
    block.rest = up(up(block.height + block.weight) - down(std::log2(-std::expm1(decay * std::log(2.0L)))));
  blocks_.push_back(std::move(block));
  return true;
}

// One past the last block if the term ends first.
std::optional<std::size_t> Envelope::first_with_rest_below(Context& context, Log bound) {
  if (!length_ && !shrinks(context, term_)) return std::nullopt;
  for (std::size_t i = 0; i < max_blocks; ++i) {
    if (i == blocks_.size() && !extend(context)) return i;
    if (blocks_[i].rest < bound) return i;
    if (bit_count(blocks_[i].first) > max_index_bits) break;
  }
  return std::nullopt;
}

std::optional<Value> Envelope::terms_needed(Context& context, Log bits) {
  // A quarter each for the rest, the blocks dropped whole, and the part of the block before them.
  const Log allowed = -bits - 2;
  const auto end = first_with_rest_below(context, allowed);
  if (!end) return length_;
  Log dropped = -infinity;
  for (std::size_t i = *end; i-- > 0;) {
    const Block& block = blocks_[i];
    const Log flat = up(up(block.height + block.weight) + up(log_of(block.length)));
    const Log rise = block.slope > 0 ? up(block.slope * as_number(subtract(context, block.length, 1))) : 0;
    dropped = add_magnitudes(dropped, up(flat + rise));
    if (dropped <= allowed) continue;
    if (block.slope < 0 && (flat - allowed) / -block.slope < as_number(block.length) - 1)
      return add(context, block.first,
                 whole_above(context, std::max<Log>((flat - allowed) / -block.slope, 0)));
    return add(context, block.first, block.length);
  }
  return Value();
}

std::optional<Linear> Envelope::linear_terms_needed(Context& context) {
  if (length_) return Linear{0, *length_};
  const auto found = first_with_rest_below(context, -16);
  if (!found) return std::nullopt;
  const Value& first = blocks_[*found].first;
  constexpr int parts = 256;
  return Linear{divide(context, whole_above(context, -parts / decay_from(context, first)), parts), first};
}

Log Envelope::height(Context& context, std::uint64_t j) {
  const Value index = Value::from_unsigned(j);
  const auto ends_by_index = [&](const Block& block) {
    return compare(context, add(context, block.first, block.length), index) <= 0;
  };
  while ((blocks_.empty() || ends_by_index(blocks_.back())) && extend(context)) continue;
  const Block& block = *std::ranges::partition_point(blocks_, ends_by_index);
  return up(block.height + up(block.slope * as_number(subtract(context, index, block.first))));
}

}  // namespace primrec::runtime::series
