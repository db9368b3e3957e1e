#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace primrec::syntax {

// What a byte that is no part of valid UTF-8 reads as.
inline constexpr char32_t stray_byte = 0x110000;

struct Character {
  char32_t code;
  std::uint32_t length;  // in bytes, at least 1
};

// The first character of a text that is not empty.
Character first_character(std::string_view text);
void append_utf8(std::string& text, char32_t code);
std::size_t character_count(std::string_view text);

// Of ASCII letters only.
std::string lower_case(std::string_view text);

bool is_letter(char32_t code);
bool is_space(char32_t code);
// Characters that could move a terminal's cursor or reorder its text.
bool is_control(char32_t code);

constexpr bool is_digit(char32_t code) { return code >= '0' && code <= '9'; }
constexpr bool is_continuation_byte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

}  // namespace primrec::syntax
