#include "compiler/syntax/number.h"

#include <algorithm>
#include <charconv>

namespace primrec::syntax {
namespace {

template <class Integer>
std::optional<Integer> read_integer(std::string_view digits, int base) {
  Integer value = 0;
  const char* const end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value, base);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

Number without_prefix_and_underscores(std::string_view text) {
  Number number;
  if (text.starts_with("0x") || text.starts_with("0X")) number.base = 16;
  if (text.starts_with("0b") || text.starts_with("0B")) number.base = 2;
  number.digits = text.substr(number.base == 10 ? 0 : 2);
  std::erase(number.digits, '_');
  return number;
}

}  // namespace

std::optional<Number> read_number(std::string_view text) {
  constexpr std::int64_t exponent_bound = 1'000'000'000'000'000'000;
  Number number = without_prefix_and_underscores(text);
  if (number.base != 10) return number;
  std::string& digits = number.digits;
  if (const std::size_t mark = digits.find_first_of("eE"); mark != std::string::npos) {
    const std::size_t start = digits.find_first_of("0123456789", mark);
    const auto exponent = read_integer<std::int64_t>(std::string_view(digits).substr(start), 10);
    if (!exponent || *exponent >= exponent_bound) return std::nullopt;
    // A minus sign has several spellings.
    const bool is_negative = start > mark + 1 && digits[mark + 1] != '+';
    number.exponent = is_negative ? -*exponent : *exponent;
    digits.resize(mark);
  }
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    number.exponent -= static_cast<std::int64_t>(digits.size() - point);
  }
  number.is_natural = number.exponent >= 0;
  return number;
}

std::optional<std::uint64_t> read_small_natural(std::string_view text) {
  const Number number = without_prefix_and_underscores(text);
  const auto value = read_integer<std::uint64_t>(number.digits, number.base);
  return value < std::uint64_t{1} << 62 ? value : std::nullopt;
}

}  // namespace primrec::syntax
