#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "compiler/syntax/decoder.h"
#include "compiler/syntax/number.h"
#include "compiler/syntax/parser.h"
#include "compiler/syntax/refusal.h"
#include "compiler/syntax/statement_reader.h"

namespace primrec::syntax {
namespace {

using namespace std::string_literals;
using Strings = std::vector<std::string>;

std::string repeated(std::string_view piece, std::size_t count) {
  std::string text;
  while (count-- > 0) text += piece;
  return text;
}

// With every operation in brackets.
std::string shape(const Tree& tree, NodeId id) {
  id = tree.ungrouped(id);
  if (tree[id].child_count == 0) return std::string(tree.text(id));
  std::string text = "(" + std::string(spelling_of(tree[id].operation));
  for (const NodeId child : tree.children(id)) text += (text.size() > 1 ? " " : "") + shape(tree, child);
  return text + ")";
}

// Each statement's shape, or its error.
Strings parsed(std::string_view text) {
  Parser parser(make_source("test", text), Notation::primrec);
  Strings results;
  while (true) {
    try {
      const Statement* statement = parser.next();
      if (!statement) return results;
      results.push_back(statement->tree.size() > 100 ? "large" : shape(statement->tree, statement->value));
    } catch (const Refusal& refusal) {
      results.push_back(place_of(refusal.diagnostic.span) +
                        (refusal.diagnostic.cause == Cause::limit ? " limit" : ""));
    }
  }
}

std::string decoded_bytewise(std::string_view bytes) {
  Decoder decoder;
  std::string text;
  for (const char byte : bytes) decoder.feed({&byte, 1}, text);
  decoder.finish(text);
  return text;
}

template <class Unit>
std::string encoded(std::basic_string_view<Unit> text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text)
    for (std::size_t i = 0; i < sizeof(Unit); ++i)
      bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof(Unit) - 1 - i : i)));
  return bytes;
}

TEST_CASE("operators bind as the table says") {
  CHECK(parsed("-2^2") == Strings{"(- (^ 2 2))"});
  CHECK(parsed("2^3^2") == Strings{"(^ 2 (^ 3 2))"});
  CHECK(parsed("2^-3*4") == Strings{"(* (^ 2 (- 3)) 4)"});
  CHECK(parsed("-7 // 2") == Strings{"(// (- 7) 2)"});
  CHECK(parsed("a - b ∸ c + d") == Strings{"(+ (∸ (- a b) c) d)"});
  CHECK(parsed("not a == b and c or d") == Strings{"(or (and (not (== a b)) c) d)"});
  CHECK(parsed("1 + if a then b else c + 2") == Strings{"(+ 1 (a b (+ c 2)))"});
  CHECK(parsed("f(i = 5..4: .5)") == Strings{"(f ((i (5 4)) .5))"});
  CHECK(parsed("(7 − 2) × 3 ÷ 1 ≤ 15") == parsed("(7 - 2) * 3 / 1 <= 15"));
}

TEST_CASE("a statement goes on after an open bracket, an operator or a keyword") {
  CHECK(parsed("f(1, # one\n\n2)\n1 +\n2\nif a then\nb else\nc\n-3") ==
        Strings{"(f 1 2)", "(+ 1 2)", "(a b c)", "(- 3)"});
}

TEST_CASE("parsing goes on after an error") {
  CHECK(parsed("1 +* 2\nf(3 4,\n5)\n6") == Strings{"test:1:4", "test:2:5", "6"});
  CHECK(parsed("f = C(S,\n  Z\ng = 2\n3") == Strings{"test:1:6", "2", "3"});
}

TEST_CASE("nesting works to its limit and is refused beyond") {
  CHECK(parsed(repeated("(-", max_nesting) + "f(1)" + repeated(")", max_nesting)) == Strings{"large"});
  CHECK(parsed(repeated("1 + ", 10 * max_nesting) + "1") == Strings{"large"});
  for (const char* opening : {"(", "-", "2^", "not ", "f(", "Cn[", "if 1 then 1 else ", "let x = 1 in "}) {
    const Strings results = parsed(repeated(opening, 2 * max_nesting) + "1\n2");
    REQUIRE(results.size() == 1);
    CHECK(results[0].ends_with("limit"));
  }
}

TEST_CASE("every offset has its line and column") {
  std::string text;
  for (std::size_t length = 0; length < 600; length += 37) text += std::string(length, 'x') + "\n\n";
  const SourcePtr source = make_source("test", text + "y\n", 7);
  Position expected = {7, 1};
  for (std::uint32_t offset = 0; offset < text.size(); ++offset) {
    const Position found = source->position_at(offset);
    REQUIRE((found.line == expected.line && found.column == expected.column));
    expected =
        text[offset] == '\n' ? Position{expected.line + 1, 1} : Position{expected.line, expected.column + 1};
  }
  CHECK(source->line_at(static_cast<std::uint32_t>(source->text().size())) == expected.line);
}

TEST_CASE("literals") {
  const Number number = read_number("1_2.50e-3").value();
  CHECK(number.digits == "1250");
  CHECK(number.exponent == -5);
  CHECK(read_number("1.5e3")->is_natural);
  CHECK_FALSE(read_number("2.0")->is_natural);
  CHECK(read_number("0xe1")->exponent == 0);
  CHECK_FALSE(read_number("1e1000000000000000000"));
  CHECK(read_small_natural("0b1_01") == 5);
  CHECK(read_small_natural("4611686018427387903") == (1ULL << 62) - 1);
  CHECK_FALSE(read_small_natural("4611686018427387904"));
  CHECK_FALSE(read_small_natural("18446744073709551617"));
}

TEST_CASE("every encoding gives the same text, however the bytes arrive") {
  const std::string clean = "x = 3 ∸ 1 # 😀\nfloor(x)\n";
  const std::u16string_view utf16 = u"\uFEFFx = 3 ∸ 1 # 😀\r\nfloor(x)\r\n";
  const std::u32string_view utf32 = U"\uFEFFx = 3 ∸ 1 # 😀\nfloor(x)\n";
  for (const std::string& bytes :
       {clean, "\uFEFFx = 3 ∸ 1 # 😀\r\nfloor(x)\r\n"s, "x = 3 ∸ 1 # 😀\rﬂo\u200Bor(x)\u2028"s,
        encoded(utf16, false), encoded(utf16, true), encoded(utf16.substr(1), false),
        encoded(utf16.substr(1), true), encoded(utf32, false), encoded(utf32, true)}) {
    CHECK(make_source("test", bytes)->text() == clean);
    CHECK(decoded_bytewise(bytes) == clean);
  }
  CHECK(decoded_bytewise("# caf\xE9\r\n1 # \xE9") == "# caf\xE9\n1 # \xE9");
}

TEST_CASE("a stream is split into statements as it arrives") {
  StatementReader reader("pipe");
  reader.feed("# nothing\n\nf(1,\n");
  CHECK(reader.next() == nullptr);
  CHECK(reader.in_statement());
  reader.feed("2)\n:set (\n3 +");
  const SourcePtr call = reader.next();
  CHECK(call->text() == "f(1,\n2)\n");
  CHECK(call->line_at(0) == 3);
  CHECK(reader.next()->text() == ":set (\n");
  CHECK(reader.next() == nullptr);
  reader.finish();
  CHECK(reader.next()->line_at(0) == 6);
  CHECK(reader.next() == nullptr);
}

TEST_CASE("a diagnostic shows its place, however long or odd the line") {
  const SourcePtr source = make_source("a.pr", "1\n\tπ × nope \x1b[2J\n");
  CHECK(render({{source, 9, 13}, "bad", {{{}, "mend it"}}}) ==
        "a.pr:2:6: error: bad\n  \tπ × nope ?[2J\n  \t    ^~~~\nhint: mend it\n");
  const SourcePtr wide = make_source("b.pr", repeated("é", 100'000) + "?" + repeated("x", 100'000));
  const std::string text = render({{wide, 200'000, 200'001}, "bad"});
  CHECK(text.starts_with("b.pr:1:100001: error: bad\n  ...éé"));
  CHECK(text.size() < 300);
  CHECK(text.ends_with("x...\n" + std::string(2 + 3 + 30, ' ') + "^\n"));
}

}  // namespace
}  // namespace primrec::syntax
