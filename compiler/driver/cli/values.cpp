#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "compiler/driver/cli/arguments.h"

namespace primrec::driver {
namespace {

std::optional<std::uint64_t> plain_count(std::string_view text) {
  std::string digits(text);
  std::erase(digits, '_');
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), count);
  if (error != std::errc() || *end != '\0') return {};
  return count;
}

// factor * base^exponent, unless it overflows.
std::optional<std::uint64_t> scaled(std::uint64_t factor, std::uint64_t base, std::uint64_t exponent) {
  for (std::uint64_t i = 0; i < std::min<std::uint64_t>(exponent, 64); ++i)
    if (__builtin_mul_overflow(factor, base, &factor)) return {};
  return factor;
}

std::optional<std::uint64_t> any_count(std::string_view text) {
  const std::size_t mark = text.find_first_of("eE^");
  if (mark == std::string_view::npos) return plain_count(text);
  const auto left = plain_count(text.substr(0, mark));
  const auto exponent = plain_count(text.substr(mark + 1));
  if (!left || !exponent) return {};
  return text[mark] == '^' ? scaled(1, *left, *exponent) : scaled(*left, 10, *exponent);
}

// The finite number that the text starts with, or -1, and the rest of the text.
std::pair<double, std::string> split_number(const std::string& text) {
  double number = -1;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
  return {std::isfinite(number) ? number : -1, end};
}

}  // namespace

std::uint64_t read_count(std::string_view text, std::uint64_t lowest, std::uint64_t highest) {
  const std::optional<std::uint64_t> count = any_count(text);
  if (count && lowest <= *count && *count <= highest) return *count;
  throw UsageError(fmt::format("expected a whole number from {} to {}, not '{}'", lowest,
                               highest == UINT64_MAX ? "2^64 - 1" : std::to_string(highest), text));
}

std::uint64_t read_bytes(const std::string& text) {
  const auto [number, suffix] = split_number(text);
  std::string unit = suffix;
  for (char& letter : unit) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  int shift = 0;
  for (const std::string prefix : {"", "K", "M", "G", "T"}) {
    const double bytes = std::ldexp(number, shift);
    const bool named = unit == prefix || unit == prefix + "B" || unit == prefix + "IB";
    if (named && bytes >= 1 && bytes < 0x1p63) return static_cast<std::uint64_t>(bytes);
    shift += 10;
  }
  throw UsageError("expected a size such as 500M or 2G, not '" + text + "'");
}

double read_seconds(const std::string& text) {
  constexpr double years = 1e9;
  const auto [seconds, unit] = split_number(text);
  if (seconds >= 0 && (unit.empty() || unit == "s")) return std::min(seconds, years);
  throw UsageError("expected a number of seconds, not '" + text + "'");
}

std::size_t read_choice(std::string_view text, const std::vector<std::string_view>& choices) {
  const auto found = std::ranges::find(choices, text);
  if (found != choices.end()) return found - choices.begin();
  throw UsageError(fmt::format("expected one of {}, not '{}'", fmt::join(choices, ", "), text));
}

}  // namespace primrec::driver
