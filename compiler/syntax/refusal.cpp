#include "compiler/syntax/refusal.h"

#include "compiler/syntax/unicode.h"

namespace primrec::syntax {

void refuse(Span span, std::string message, std::string hint) {
  std::vector<Note> notes;
  if (!hint.empty()) notes.push_back({{}, std::move(hint)});
  refuse_with_notes(std::move(span), std::move(message), std::move(notes));
}

void refuse_with_notes(Span span, std::string message, std::vector<Note> notes) {
  throw Refusal({std::move(span), std::move(message), std::move(notes)});
}

void refuse_over_limit(Span span, std::string message) {
  throw Refusal({std::move(span), std::move(message), {}, Cause::limit});
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 48;
  std::string result;
  while (!text.empty() && result.size() < longest) {
    const Character character = first_character(text);
    if (character.code == '\n' || is_space(character.code)) {
      if (!result.ends_with(' ')) result += ' ';
    } else if (character.code == stray_byte || is_control(character.code)) {
      result += '?';
    } else {
      result += text.substr(0, character.length);
    }
    text.remove_prefix(character.length);
  }
  return text.empty() ? result : result + "...";
}

std::string quote(std::string_view text) { return "'" + excerpt(text) + "'"; }

std::string counted(std::uint64_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

}  // namespace primrec::syntax
