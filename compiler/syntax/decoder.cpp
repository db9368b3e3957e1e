#include "compiler/syntax/decoder.h"

#include <algorithm>
#include <array>

#include "compiler/syntax/unicode.h"

namespace primrec::syntax {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacement_character = 0xFFFD;
constexpr std::size_t longest_character = 4;

// The byte-order mark, the soft hyphen, zero-width spaces and joiners, marks of direction, and the mark that
// a web page's formula has between a function and its bracket.
bool is_invisible(char32_t code) {
  return code == 0xFEFF || code == 0xAD || (code >= 0x200B && code <= 0x200F) || code == 0x2060 ||
         code == 0x2061;
}

// Not U+0085, whose two bytes may well occur in a comment in a legacy code page.
bool is_line_end(char32_t code) { return code == '\n' || code == '\r' || code == 0x2028 || code == 0x2029; }

// Formulas in a PDF use the italic and bold alphabets of mathematics.
char32_t in_plain_style(char32_t code) {
  if (code == U'ℎ') return 'h';
  if (code == U'𝜋') return U'π';
  if (code < U'𝐀' || code > U'𝚣') return code;
  const char32_t letter = (code - U'𝐀') % 52;
  return letter < 26 ? 'A' + letter : 'a' + letter - 26;
}

bool is_surrogate(char32_t unit) { return unit >= 0xD800 && unit <= 0xDFFF; }

}  // namespace

void Decoder::feed(std::string_view bytes, std::string& text) {
  waiting_ += bytes;
  decode(text, false);
}

void Decoder::finish(std::string& text) { decode(text, true); }

void Decoder::decode(std::string& text, bool at_end) {
  if (unit_bytes_ == 0) {
    // A short first line from a terminal must not wait for more.
    if (!at_end && waiting_.size() < longest_character && !waiting_.ends_with('\n')) return;
    detect_encoding();
  }
  waiting_.erase(0, unit_bytes_ == 1 ? decode_narrow(text, at_end) : decode_wide(text, at_end));
}

void Decoder::detect_encoding() {
  const std::string_view start = waiting_;
  const bool first_is_zero = start.size() >= 2 && start[0] == 0;
  const bool second_is_zero = start.size() >= 2 && start[1] == 0;
  big_endian_ = first_is_zero || start.starts_with("\xFE\xFF");
  if (start.starts_with("\xFF\xFE\0\0"sv) || start.starts_with("\0\0\xFE\xFF"sv))
    unit_bytes_ = 4;
  else if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF") || first_is_zero != second_is_zero)
    unit_bytes_ = 2;
  else
    unit_bytes_ = 1;
}

std::size_t Decoder::decode_narrow(std::string& text, bool at_end) {
  const auto needs_care = [](char byte) { return byte == '\r' || static_cast<unsigned char>(byte) >= 0x80; };
  std::string_view rest = waiting_;
  while (!rest.empty()) {
    if (!after_carriage_return_ && !needs_care(rest.front())) {
      const auto plain = static_cast<std::size_t>(std::ranges::find_if(rest, needs_care) - rest.begin());
      text += rest.substr(0, plain);
      rest.remove_prefix(plain);
      continue;
    }
    const Character character = first_character(rest);
    if (character.code != stray_byte) {
      emit(character.code, text);
    } else if (!at_end && rest.size() < longest_character &&
               std::ranges::all_of(rest.substr(1), is_continuation_byte)) {
      break;
    } else {
      text += rest.front();
      after_carriage_return_ = false;
    }
    rest.remove_prefix(character.length);
  }
  return waiting_.size() - rest.size();
}

std::size_t Decoder::decode_wide(std::string& text, bool at_end) {
  std::size_t used = 0;
  while (used + unit_bytes_ <= waiting_.size()) {
    char32_t code = unit_at(used);
    if (unit_bytes_ == 2 && code >= 0xD800 && code < 0xDC00) {
      if (used + 4 > waiting_.size()) break;
      if (const char32_t low = unit_at(used + 2); is_surrogate(low) && low >= 0xDC00) {
        code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
        used += 2;
      }
    }
    used += unit_bytes_;
    emit(is_surrogate(code) || code > 0x10FFFF ? replacement_character : code, text);
  }
  if (!at_end || used == waiting_.size()) return used;
  emit(replacement_character, text);
  return waiting_.size();
}

char32_t Decoder::unit_at(std::size_t offset) const {
  char32_t unit = 0;
  for (std::size_t i = 0; i < unit_bytes_; ++i)
    unit = unit << 8 | static_cast<unsigned char>(waiting_[offset + (big_endian_ ? i : unit_bytes_ - 1 - i)]);
  return unit;
}

void Decoder::emit(char32_t code, std::string& text) {
  constexpr char32_t first_ligature = 0xFB00;
  static constexpr std::array ligatures = {"ff"sv, "fi"sv, "fl"sv, "ffi"sv, "ffl"sv};
  const bool ends_crlf = after_carriage_return_ && code == '\n';
  after_carriage_return_ = code == '\r';
  if (ends_crlf || is_invisible(code)) return;
  if (is_line_end(code))
    text += '\n';
  else if (code >= first_ligature && code < first_ligature + ligatures.size())
    text += ligatures[code - first_ligature];
  else
    append_utf8(text, in_plain_style(code));
}

}  // namespace primrec::syntax
