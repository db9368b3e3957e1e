#pragma once

#include <algorithm>
#include <optional>
#include <string_view>

namespace primrec::check {

// One of Z, S, P, C, R and M. Digits may follow Z, P and C.
struct TermWord {
  char letter;
  std::string_view digits;
};

inline std::optional<TermWord> read_term_word(std::string_view name) {
  const std::string_view letters = name.size() == 1 ? "ZSPCRM" : "ZPC";
  if (name.empty() || letters.find(name.front()) == std::string_view::npos) return std::nullopt;
  const auto is_digit = [](char byte) { return byte >= '0' && byte <= '9'; };
  if (!std::ranges::all_of(name.substr(1), is_digit)) return std::nullopt;
  return TermWord{name.front(), name.substr(1)};
}

}  // namespace primrec::check
