#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace primrec::syntax {

// A literal's value is digits * 10^exponent.
struct Number {
  std::string digits;
  int base = 10;
  std::int64_t exponent = 0;
  bool is_natural = true;  // by its spelling: 1.5e3 is, 2.0 is not
};

// Reads the text of a number token. Empty if its exponent has more than 18 digits.
std::optional<Number> read_number(std::string_view text);
// The value of a token that is a natural below 2^62, written without a point or an exponent.
std::optional<std::uint64_t> read_small_natural(std::string_view text);

}  // namespace primrec::syntax
