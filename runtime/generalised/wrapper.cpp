#include "runtime/generalised/wrapper.h"

#include <algorithm>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/closure.h"
#include "runtime/exact/integer.h"

namespace primrec::runtime::generalised {
namespace {

// The least k >= 1 for which a positive distance is more than 2^-k.
std::uint64_t level_of(Context& context, const Value& distance) {
  const std::uint64_t above = bit_count(numerator(distance));
  const std::uint64_t below = bit_count(denominator(distance));
  if (above >= below) return 1;
  const std::uint64_t level = below - above;
  const Value scaled = multiply(context, numerator(distance), power(context, 2, Value::from_unsigned(level)));
  return compare(context, scaled, denominator(distance)) > 0 ? level : level + 1;
}

}  // namespace

Wrapper::Wrapper(Value bound, Value jumps)
    : bound_(std::move(bound)), jumps_(std::move(jumps)), bands_{{1, unlimited, 0, unlimited, Range{0, 0}}} {}

Value Wrapper::pass(Context& context, const Value& output) {
  if (limits_.empty()) add_level(context);
  add_level(context);
  if (compare(context, absolute(context, output), bound_) <= 0) {
    std::vector<Band> tried = bands_with(context, output);
    if (std::ranges::all_of(tried, [](const Band& band) { return band.count < band.limit; })) {
      bands_ = std::move(tried);
      return last_ = output;
    }
  }
  bands_ = bands_with(context, last_);
  return last_;
}

void Wrapper::add_level(Context& context) {
  const std::uint64_t level = limits_.size() + 1;
  const Value limit = jumps_.as<Closure>().call(context, {Value::from_unsigned(level)});
  if (limits_.size() == limits_.capacity()) {
    charge_ = Charge(context, 2 * level * sizeof(std::uint64_t));
    limits_.reserve(2 * level);
  }
  limits_.push_back(to_unsigned(limit).value_or(unlimited));
  Band& band = *std::ranges::lower_bound(bands_, level, {}, &Band::last);
  band.limit = std::min(band.limit, limits_.back());
}

std::vector<Wrapper::Band> Wrapper::bands_with(Context& context, const Value& element) const {
  std::vector<Band> result;
  result.reserve(bands_.size() + 1);
  for (Band band : bands_) {
    context.poll();
    if (!band.window) band.window = {element, element};
    auto& [low, high] = *band.window;
    std::uint64_t jumps_from = unlimited;
    const bool is_lower = compare(context, element, low) < 0;
    if (is_lower || compare(context, element, high) > 0) {
      (is_lower ? low : high) = element;
      jumps_from = level_of(context, subtract(context, high, low));
    }
    if (jumps_from == unlimited || jumps_from > band.last) {
      result.push_back(std::move(band));
      continue;
    }
    if (jumps_from > band.first) {
      result.push_back(part_of(band, band.first, jumps_from - 1));
      band = part_of(band, jumps_from, band.last);
    }
    result.push_back({band.first, band.last, band.count + 1, band.limit, std::nullopt});
  }
  return result;
}

Wrapper::Band Wrapper::part_of(const Band& band, std::uint64_t first, std::uint64_t last) const {
  std::uint64_t limit = unlimited;
  for (std::uint64_t level = first; level <= std::min<std::uint64_t>(last, limits_.size()); ++level)
    limit = std::min(limit, limits_[level - 1]);
  return {first, last, band.count, limit, band.window};
}

}  // namespace primrec::runtime::generalised
