#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace primrec::syntax {

enum class TokenKind : std::uint8_t {
  end_of_text,
  newline,
  name,
  number,
  string,
  identity,  // id_i^k
  bottom,    // ⊥
  open_round,
  open_square,
  open_curly,
  close_round,
  close_square,
  close_curly,
  comma,
  colon,
  dots,
  scope,      // ::
  scope_all,  // ::*
  bad_character,
  bad_number,
  bad_string,

  // From here on, a line that ends in the token goes on.
  define,
  equal,
  not_equal,
  less,
  less_equal,
  greater,
  greater_equal,
  plus,
  minus,
  monus,
  star,
  slash,
  double_slash,
  percent,
  caret,

  keyword_and,
  keyword_assert,
  keyword_else,
  keyword_if,
  keyword_import,
  keyword_in,
  keyword_let,
  keyword_not,
  keyword_or,
  keyword_then,
};

constexpr bool opens(TokenKind kind) {
  return kind >= TokenKind::open_round && kind <= TokenKind::open_curly;
}
constexpr bool closes(TokenKind kind) {
  return kind >= TokenKind::close_round && kind <= TokenKind::close_curly;
}
constexpr bool ends_operand(TokenKind kind) {
  return kind == TokenKind::name || kind == TokenKind::number || closes(kind);
}
constexpr bool compares(TokenKind kind) {
  return kind >= TokenKind::equal && kind <= TokenKind::greater_equal;
}
constexpr bool is_keyword(TokenKind kind) { return kind >= TokenKind::keyword_and; }

// The ASCII form of an operator or keyword, where it has one.
std::string_view spelling_of(TokenKind kind);
std::vector<std::string_view> keywords();

struct Token {
  TokenKind kind = TokenKind::end_of_text;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

// Skips spaces and comments. It never fails: what it cannot read becomes a bad token, which the parser
// explains.
class Lexer {
 public:
  explicit Lexer(std::string_view text, std::uint32_t offset = 0) : text_(text), offset_(offset) {}
  Token next();

 private:
  char peek(std::uint32_t ahead = 0) const {
    return offset_ + ahead < text_.size() ? text_[offset_ + ahead] : '\0';
  }
  bool take(std::string_view expected);
  void skip_blanks();
  bool skip_digits(int base);
  void skip_exponent();
  TokenKind read_token();
  TokenKind read_number();
  TokenKind read_word();
  TokenKind read_string();
  TokenKind read_symbol();

  std::string_view text_;
  std::uint32_t offset_;
};

// Knows whether a line end would end the statement whose tokens it has seen.
class StatementExtent {
 public:
  void see(TokenKind kind) {
    if (opens(kind)) ++open_brackets_;
    if (closes(kind) && open_brackets_ > 0) --open_brackets_;
    last_ = kind;
  }
  bool has_begun() const { return last_ != TokenKind::newline; }
  bool goes_on() const { return open_brackets_ > 0 || last_ >= TokenKind::define; }
  std::uint32_t open_brackets() const { return open_brackets_; }

 private:
  std::uint32_t open_brackets_ = 0;
  TokenKind last_ = TokenKind::newline;
};

}  // namespace primrec::syntax
