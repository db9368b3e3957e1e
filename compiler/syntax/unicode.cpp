#include "compiler/syntax/unicode.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace primrec::syntax {

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1};
  const auto length = static_cast<std::uint32_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || length > text.size()) return {stray_byte, 1};
  char32_t code = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if (!is_continuation_byte(byte)) return {stray_byte, 1};
    code = code << 6 | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  constexpr std::array<char32_t, 5> least_of_length = {0, 0, 0x80, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < least_of_length[length] || code > 0x10FFFF || is_surrogate) return {stray_byte, 1};
  return {code, length};
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const int following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(0xFF80U >> following | code >> (6 * following));
  for (int shift = 6 * (following - 1); shift >= 0; shift -= 6)
    text += static_cast<char>(0x80 | (code >> shift & 0x3F));
}

std::size_t character_count(std::string_view text) {
  std::size_t count = 0;
  for (; !text.empty(); ++count) text.remove_prefix(first_character(text).length);
  return count;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& byte : result)
    if (byte >= 'A' && byte <= 'Z') byte = static_cast<char>(byte - 'A' + 'a');
  return result;
}

bool is_letter(char32_t code) {
  if (code < 0x80) return (code >= 'A' && code <= 'Z') || (code >= 'a' && code <= 'z');
  // Latin, Greek, Cyrillic, Hebrew, subscript digits, kana, Han and Hangul, less the symbols among them.
  static constexpr std::pair<char32_t, char32_t> letters[] = {
      {0xB5, 0xB5},     {0xC0, 0xD6},     {0xD8, 0xF6},    {0xF8, 0x24F},    {0x300, 0x36F},
      {0x388, 0x3F5},   {0x400, 0x481},   {0x5D0, 0x5EA},  {0x1E00, 0x1FBC}, {0x2080, 0x2089},
      {0x3041, 0x30FF}, {0x4E00, 0x9FFF}, {0xAC00, 0xD7A3}};
  return std::ranges::any_of(letters,
                             [&](const auto& range) { return code >= range.first && code <= range.second; });
}

bool is_space(char32_t code) {
  constexpr char32_t dos_end_of_file = 0x1A;
  return code == ' ' || code == '\t' || code == '\f' || code == '\v' || code == dos_end_of_file ||
         code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x205F ||
         code == 0x3000;
}

bool is_control(char32_t code) {
  return code < ' ' || (code >= 0x7F && code < 0xA0) || (code >= 0x202A && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace primrec::syntax
