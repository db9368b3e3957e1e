#include "compiler/syntax/unexpected.h"

#include <fmt/core.h>

#include "compiler/syntax/refusal.h"
#include "compiler/syntax/tree.h"
#include "compiler/syntax/unicode.h"

namespace primrec::syntax {
namespace {

using enum TokenKind;

struct CharacterHint {
  std::u32string_view characters;
  const char* hint;
};

constexpr CharacterHint character_hints[] = {
    {U"&∧", "write a and b"},
    {U"|", "write a or b, or abs(x) for an absolute value"},
    {U"∨", "write a or b"},
    {U"!¬~", "write not x"},
    {U";", "a statement ends with its line, and arguments are separated by commas"},
    {U"'`‘’", "a path goes in double quotation marks, and an expression needs none"},
    {U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻↑", "write a power with ^, as in x^2"},
    {U"¼½¾⅓⅔", "write a fraction with /, as in 1/2"},
    {U"√", "write sqrt(x)"},
    {U"∑", "write sum(i < n: x) or series(k: t)"},
    {U"∏", "write prod(i < n: x)"},
    {U"∞", "an infinite sum is series(k: t)"},
    {U"…", "a range is written a..b"},
    {U"—", "write a minus sign as -"},
    {U"⌊⌋", "write floor(x)"},
    {U"⌈⌉", "write ceil(x)"},
    {U"?", "write if c then a else b"},
    {U"\\", "a statement goes on while a bracket is open or its line ends in an operator"},
};

// Two tokens that are one operator in another language.
struct PairHint {
  std::string_view joined;
  const char* hint;
};

constexpr PairHint pair_hints[] = {
    {"**", "write a power with ^, as in 2^10"},
    {"<>", "write !="},
    {"/=", "write !="},
    {"=<", "write <="},
    {"=>", "write >="},
    {"===", "write =="},
    {"<<", "write x * 2^k"},
    {">>", "write x // 2^k"},
    {"->", "bind a variable with a colon, as in sum(i < n: x)"},
    {"/*", "a comment starts with #"},
};

bool starts_operand(TokenKind kind) { return kind == name || kind == number || kind == open_round; }

class Mistake {
 public:
  Mistake(const SourcePtr& source, const Token& previous, const Token& token)
      : source_(source), text_(source->text()), previous_(previous), token_(token) {}

  [[noreturn]] void report(std::string_view expected) const {
    if (token_.kind == bad_character) report_character();
    if (token_.kind == bad_number) refuse(span(), quote(text(token_)) + " is not a number", number_hint());
    if (token_.kind == bad_string) refuse(span(), "the quotation mark is never closed");
    if (token_.kind == newline || token_.kind == end_of_text)
      refuse({source_, previous_.end, previous_.end},
             fmt::format("expected {}, but the statement ends here", expected),
             ends_operand(previous_.kind) ? continuation_hint : "");
    if (closes(token_.kind) && ends_operand(previous_.kind) && !expected.starts_with('\''))
      refuse(span(), fmt::format("this {} closes no bracket", quote(text(token_))));
    refuse(span(), fmt::format("expected {}, but found {}", expected, quote(text(token_))), hint());
  }

 private:
  static constexpr const char* continuation_hint =
      "a statement goes on only while a bracket is open or its line ends in an operator or keyword";

  std::string_view text(const Token& token) const {
    return text_.substr(token.begin, token.end - token.begin);
  }
  Span span() const { return {source_, token_.begin, token_.end}; }
  bool adjacent() const { return previous_.end == token_.begin; }
  bool starts_statement() const { return previous_.kind == newline; }
  Token following() const { return Lexer(text_, token_.end).next(); }

  [[noreturn]] void report_character() const {
    constexpr char32_t escape = 0x1B;
    const char32_t code = first_character(text(token_)).code;
    if (code == stray_byte)
      refuse(span(),
             fmt::format("the byte 0x{:02X} is not UTF-8", static_cast<unsigned char>(text(token_)[0])),
             "save the file as UTF-8; a legacy code page can be read only in comments");
    const std::string number = fmt::format("U+{:04X}", static_cast<std::uint32_t>(code));
    if (is_control(code))
      refuse(
          span(), "unexpected control character " + number,
          code == escape ? "the text holds a terminal's colour codes" : "the input may not be a text file");
    refuse(span(), "unexpected character " + quote(text(token_)) + (code < 0x80 ? "" : " (" + number + ")"),
           character_hint(code));
  }

  std::string character_hint(char32_t code) const {
    if (code == '!' && ends_operand(previous_.kind))
      return fmt::format("write a factorial as fact({})",
                         closes(previous_.kind) ? "n" : excerpt(text(previous_)));
    if ((code == U'’' || code == U'′') && previous_.kind == name && adjacent())
      return "write a prime as a straight ', as in f'";
    for (const std::string_view entity : {"&lt;", "&gt;", "&quot;", "&nbsp;", "&minus;", "&times;"})
      if (text_.substr(token_.begin).starts_with(entity))
        return quote(entity) + " is HTML; write the character itself";
    if (code >= 0xFF01 && code <= 0xFF5E)
      return fmt::format("it is the full-width form of '{}'", static_cast<char>(code - 0xFF01 + '!'));
    for (const auto& [characters, hint] : character_hints)
      if (characters.find(code) != std::u32string_view::npos) return hint;
    return {};
  }

  std::string number_hint() const {
    if (text(token_).ends_with('.')) return "a point needs a digit after it, as in 5.0";
    return "numbers look like 42, 1_000, 3.14, 1e-6, 0xff and 0b101";
  }

  std::string hint() const {
    const std::string joined = fmt::format("{}{}", text(previous_), text(token_));
    for (const PairHint& pair : pair_hints)
      if (adjacent() && pair.joined == joined) return pair.hint;
    if (starts_operand(token_.kind) && ends_operand(previous_.kind)) return juxtaposition_hint();
    if (is_keyword(token_.kind) && !ends_operand(previous_.kind)) return keyword_hint();
    switch (token_.kind) {
      case comma:
        return previous_.kind == number && adjacent() && following().kind == number ? comma_in_number_hint
                                                                                    : "";
      case define:
        if (starts_statement() || !is_keyword(previous_.kind)) return "to compare, write ==";
        return quote(text(previous_)) + " is a keyword, so it cannot be a name";
      case open_square:
      case open_curly:
        return text_.starts_with("{\\rtf") ? "the file is rich text; save it as plain text"
                                           : "group with round brackets";
      case dots: return "a range needs its variable, as in sum(i = 1..n: x)";
      case colon:
        return starts_statement() ? "commands that start with ':' belong to the REPL"
                                  : "only a parameter takes a type, as in f(x: int), and only a loop or a "
                                    "number binds a variable";
      case slash:
      case double_slash: return starts_statement() ? "a comment starts with #" : "";
      case keyword_in: return "a range is written i = a..b, and a local name let x = a in b";
      default: return starts_statement() && token_.kind > define ? continuation_hint : "";
    }
  }

  std::string keyword_hint() const {
    const TokenKind next = following().kind;
    if (starts_statement() && next != define && next != open_round) return continuation_hint;
    return quote(text(token_)) + " is a keyword, so it cannot be a name";
  }

  std::string juxtaposition_hint() const {
    const std::string left = excerpt(text(previous_));
    const std::string right = excerpt(text(token_));
    if (text_.substr(previous_.end, token_.begin - previous_.end).find('\n') != std::string_view::npos)
      return {};
    for (const std::string_view keyword : keywords())
      if (lower_case(left) == keyword || lower_case(right) == keyword)
        return fmt::format("keywords are in lower case: write {}", quote(keyword));
    if (right == "mod") return "write a % b";
    if (right == "div") return "write a // b";
    if (previous_.kind == number && token_.kind == number)
      return "an operator is missing; to group digits, write 1_000";
    if (previous_.kind == name && token_.kind != open_round)
      return fmt::format("write {0}({1}) to call, or {0} * {1} to multiply", left, right);
    if (previous_.kind == number && token_.kind == name)
      return fmt::format("to multiply, write {} * {}", left, right);
    return "to multiply, write * between the factors";
  }

  const SourcePtr& source_;
  std::string_view text_;
  Token previous_;
  Token token_;
};

}  // namespace

void refuse_token(const SourcePtr& source, const Token& previous, const Token& token,
                  std::string_view expected) {
  Mistake(source, previous, token).report(expected);
}

}  // namespace primrec::syntax
