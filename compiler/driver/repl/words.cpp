#include "compiler/driver/repl/words.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <utility>

#include "compiler/syntax/lexer.h"

namespace primrec::driver {
namespace {

bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }
bool is_quote(char letter) { return letter == '"' || letter == '\''; }

bool ends_an_expression(std::string_view word) {
  syntax::Lexer lexer(word);
  bool ends = false;
  for (syntax::Token token = lexer.next(); token.kind != syntax::TokenKind::end_of_text; token = lexer.next())
    ends = syntax::ends_operand(token.kind);
  return ends;
}

}  // namespace

std::string_view without_comment(std::string_view text) {
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (!is_blank(text[i - 1])) continue;
    if (text[i] == '#') return text.substr(0, i);
    if (is_quote(text[i])) i = std::min(text.find(text[i], i + 1), text.size());
  }
  return text;
}

std::vector<std::string> split_words(std::string_view text) {
  std::vector<std::string> words;
  bool in_word = false;
  char quote = 0;
  int depth = 0;
  for (const char letter : text) {
    if (!quote && depth <= 0 && is_blank(letter)) {
      in_word = false;
      continue;
    }
    const bool starts_word = !std::exchange(in_word, true);
    if (starts_word) words.emplace_back();
    if (quote ? letter == quote : starts_word && is_quote(letter)) {
      quote = quote ? 0 : letter;
    } else {
      if (!quote) depth += (letter == '(' || letter == '[') - (letter == ')' || letter == ']');
      words.back() += letter;
    }
  }
  if (quote) throw UsageError("a quote is not closed");
  return words;
}

void join_expression(std::vector<std::string>& words, const Arguments& arguments, const char* count_flag) {
  auto end = std::ranges::find_if(words, [&](const std::string& word) { return arguments.is_flag(word); });
  if (count_flag && end - words.begin() >= 2 && std::isdigit(static_cast<unsigned char>(end[-1][0])) &&
      ends_an_expression(end[-2]))
    end = words.insert(end - 1, count_flag);
  if (end == words.begin()) return;
  words.front() = fmt::format("{}", fmt::join(words.begin(), end, " "));
  words.erase(words.begin() + 1, end);
}

std::string with_home(std::string_view path) {
  const char* home = std::getenv("HOME");
  return home && path.starts_with("~/") ? home + std::string(path.substr(1)) : std::string(path);
}

std::string path_in(std::string_view text) {
  if (text.size() >= 2 && is_quote(text.front()) && text.back() == text.front())
    text = text.substr(1, text.size() - 2);
  if (text.empty()) throw UsageError("a file must be named");
  return with_home(text);
}

}  // namespace primrec::driver
