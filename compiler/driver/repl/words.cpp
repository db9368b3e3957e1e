#include "compiler/driver/repl/words.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <utility>

namespace primrec::driver {
namespace {

bool is_quote(char letter) { return letter == '"' || letter == '\''; }

bool ends_an_expression(std::string_view word) {
  constexpr std::string_view keywords[] = {"and", "else", "if", "in", "not", "or", "then"};
  if (word.empty() || std::ranges::find(keywords, word) != std::end(keywords)) return false;
  const char last = word.back();
  return std::isalnum(static_cast<unsigned char>(last)) || last == '_' || last == ')' || last == ']' ||
         word.ends_with("π");
}

}  // namespace

std::vector<std::string> split_words(std::string_view text) {
  std::vector<std::string> words;
  bool in_word = false;
  char quote = 0;
  int depth = 0;
  for (const char letter : text) {
    if (!quote && depth <= 0 && (letter == ' ' || letter == '\t')) {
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

std::string path_in(std::string_view text) {
  if (text.size() >= 2 && is_quote(text.front()) && text.back() == text.front())
    text = text.substr(1, text.size() - 2);
  if (text.empty()) throw UsageError("a file must be named");
  const char* home = std::getenv("HOME");
  return home && text.starts_with("~/") ? home + std::string(text.substr(1)) : std::string(text);
}

}  // namespace primrec::driver
