#include "compiler/driver/repl/completion.h"

#include <glob.h>

#include <algorithm>

#include "compiler/driver/cli/settings.h"
#include "compiler/driver/repl/colon_commands.h"
#include "compiler/driver/repl/words.h"
#include "compiler/syntax/lexer.h"

namespace primrec::driver {
namespace {

using Text = std::string_view;

Completions among(const std::vector<Text>& choices, Text typed) {
  Completions completions = {typed.size(), {}};
  for (const Text choice : choices)
    if (choice.starts_with(typed)) completions.words.emplace_back(choice);
  std::ranges::sort(completions.words);
  return completions;
}

Completions complete_path(Text typed) {
  const std::string start = with_home(typed);
  std::string pattern;
  for (const char letter : start) pattern += letter == '/' ? "/" : std::string{'\\', letter};
  glob_t found{};
  glob((pattern + "*").c_str(), GLOB_MARK, nullptr, &found);
  Completions completions = {start.size(), {found.gl_pathv, found.gl_pathv + found.gl_pathc}};
  globfree(&found);
  std::ranges::sort(completions.words);
  return completions;
}

Completions complete_setting(Text typed) {
  std::vector<Text> names;
  for (const auto& [name, value] : listed({})) names.push_back(name);
  return among(names, typed);
}

Completions complete_name(const check::Environment& environment, Text line) {
  syntax::Lexer lexer(line);
  syntax::Token last;
  for (syntax::Token token = lexer.next(); token.kind != syntax::TokenKind::end_of_text; token = lexer.next())
    last = token;
  if (last.end != line.size() || (last.kind != syntax::TokenKind::name && !is_keyword(last.kind))) return {};
  return {last.end - last.begin, environment.completions(line.substr(last.begin))};
}

}  // namespace

Completions complete(const check::Environment& environment, Text line) {
  if (!line.starts_with(':')) return complete_name(environment, line);
  const std::size_t space = line.find(' ');
  if (space == Text::npos) return among(colon_command_names(), line.substr(1));
  const Text command = colon_command_meant_by(line.substr(1, space - 1));
  const Text rest = line.substr(space + 1);
  if (command == "load" || command == "save") return complete_path(rest);
  if (command == "help") return among(colon_command_names(), rest);
  return command == "set" ? complete_setting(rest) : complete_name(environment, rest);
}

}  // namespace primrec::driver
