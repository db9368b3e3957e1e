#include "compiler/syntax/lexer.h"

#include <algorithm>
#include <cctype>

#include "compiler/syntax/unicode.h"

namespace primrec::syntax {
namespace {

using enum TokenKind;

struct Spelling {
  std::string_view text;
  TokenKind kind;
};

constexpr Spelling keyword_spellings[] = {
    {"and", keyword_and},       {"assert", keyword_assert}, {"else", keyword_else}, {"if", keyword_if},
    {"import", keyword_import}, {"in", keyword_in},         {"let", keyword_let},   {"not", keyword_not},
    {"or", keyword_or},         {"then", keyword_then},
};

// A spelling comes before those that start it, and ASCII before what documents and web pages have instead.
// clang-format off
constexpr Spelling symbol_spellings[] = {
    {",", comma}, {"(", open_round}, {")", close_round}, {"\n", newline}, {"+", plus}, {"-", minus},
    {"*", star}, {"==", equal}, {"=", define}, {"//", double_slash}, {"/", slash}, {"%", percent},
    {"^", caret}, {"<=", less_equal}, {"<", less}, {">=", greater_equal}, {">", greater}, {"!=", not_equal},
    {":=", define}, {"::*", scope_all}, {"::", scope}, {":", colon}, {"..", dots},
    {"[", open_square}, {"]", close_square}, {"{", open_curly}, {"}", close_curly}, {"∸", monus},
    {"⊥", bottom}, {"≔", define}, {"≠", not_equal}, {"≤", less_equal}, {"⩽", less_equal},
    {"≥", greater_equal}, {"⩾", greater_equal}, {"−", minus}, {"–", minus}, {"‐", minus}, {"‑", minus},
    {"‒", minus}, {"×", star}, {"·", star}, {"⋅", star}, {"∙", star}, {"∗", star}, {"÷", slash},
    {"∕", slash}, {"⁄", slash}, {"ˆ", caret},
};
// clang-format on

bool is_quotation_mark(char32_t code) { return code == '"' || (code >= U'“' && code <= U'„'); }

bool starts_name(char32_t code) { return code == '_' || is_letter(code); }

bool is_digit_of(char character, int base) {
  if (base == 16) return std::isxdigit(static_cast<unsigned char>(character)) != 0;
  return character >= '0' && character < '0' + base;
}

}  // namespace

std::string_view spelling_of(TokenKind kind) {
  if (is_keyword(kind)) return std::ranges::find(keyword_spellings, kind, &Spelling::kind)->text;
  const Spelling* symbol = std::ranges::find(symbol_spellings, kind, &Spelling::kind);
  return symbol == std::end(symbol_spellings) ? "" : symbol->text;
}

std::vector<std::string_view> keywords() {
  std::vector<std::string_view> words;
  for (const Spelling& keyword : keyword_spellings) words.push_back(keyword.text);
  return words;
}

Token Lexer::next() {
  skip_blanks();
  const std::uint32_t begin = offset_;
  const TokenKind kind = read_token();
  return {kind, begin, offset_};
}

bool Lexer::take(std::string_view expected) {
  if (peek() != expected.front() || !text_.substr(offset_).starts_with(expected)) return false;
  offset_ += static_cast<std::uint32_t>(expected.size());
  return true;
}

void Lexer::skip_blanks() {
  while (offset_ < text_.size()) {
    if (peek() == '#') {
      offset_ = static_cast<std::uint32_t>(std::min(text_.find('\n', offset_), text_.size()));
      return;
    }
    if (peek() > ' ' && peek() <= '~') return;
    const Character character = first_character(text_.substr(offset_));
    if (!is_space(character.code)) return;
    offset_ += character.length;
  }
}

TokenKind Lexer::read_token() {
  if (offset_ >= text_.size()) return end_of_text;
  if (is_digit_of(peek(), 10) || (peek() == '.' && is_digit_of(peek(1), 10))) return read_number();
  const char32_t code = first_character(text_.substr(offset_)).code;
  if (is_quotation_mark(code)) return read_string();
  return code >= 'A' && starts_name(code) ? read_word() : read_symbol();
}

// An underscore may stand between two digits.
bool Lexer::skip_digits(int base) {
  if (!is_digit_of(peek(), base)) return false;
  while (is_digit_of(peek(), base) || (peek() == '_' && is_digit_of(peek(1), base))) ++offset_;
  return true;
}

void Lexer::skip_exponent() {
  const std::uint32_t mark = offset_;
  if (!take("e") && !take("E")) return;
  if (skip_digits(10)) return;
  const TokenKind sign = offset_ < text_.size() ? read_symbol() : end_of_text;
  if ((sign != plus && sign != minus) || !skip_digits(10)) offset_ = mark;
}

TokenKind Lexer::read_number() {
  const int prefix = peek() == '0' ? std::tolower(static_cast<unsigned char>(peek(1))) : 0;
  const int base = prefix == 'x' ? 16 : prefix == 'b' ? 2 : 10;
  bool well_formed = true;
  if (base != 10) {
    offset_ += 2;
    well_formed = skip_digits(base) && !is_digit_of(peek(), 10);
  } else {
    skip_digits(10);
    if (peek() == '.' && peek(1) != '.') {
      ++offset_;
      well_formed = skip_digits(10);
    }
    skip_exponent();
  }
  const auto at_second_point = [&] { return peek() == '.' && is_digit_of(peek(1), 10); };
  if (well_formed && peek() != '_' && !at_second_point()) return number;
  while (peek() == '_' || is_digit_of(peek(), 10) || at_second_point()) ++offset_;
  return bad_number;
}

TokenKind Lexer::read_word() {
  const std::uint32_t begin = offset_;
  if (take("id_") && skip_digits(10) && take("^") && skip_digits(10)) return identity;
  offset_ = begin;
  while (offset_ < text_.size()) {
    const Character character = first_character(text_.substr(offset_));
    if (!is_digit(character.code) && character.code != '\'' && !starts_name(character.code)) break;
    offset_ += character.length;
  }
  const Spelling* keyword =
      std::ranges::find(keyword_spellings, text_.substr(begin, offset_ - begin), &Spelling::text);
  return keyword == std::end(keyword_spellings) ? name : keyword->kind;
}

TokenKind Lexer::read_string() {
  offset_ += first_character(text_.substr(offset_)).length;
  while (offset_ < text_.size() && peek() != '\n') {
    const Character character = first_character(text_.substr(offset_));
    offset_ += character.length;
    if (is_quotation_mark(character.code)) return string;
  }
  return bad_string;
}

TokenKind Lexer::read_symbol() {
  for (const Spelling& symbol : symbol_spellings)
    if (take(symbol.text)) return symbol.kind;
  offset_ += first_character(text_.substr(offset_)).length;
  return bad_character;
}

}  // namespace primrec::syntax
