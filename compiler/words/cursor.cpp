#include "compiler/words/cursor.h"

#include <algorithm>

#include "compiler/syntax/refusal.h"

namespace primrec::words {

void Cursor::skip_blanks() { position_ += std::min(rest().find_first_not_of(" \t\n"), rest().size()); }

bool Cursor::accept(std::initializer_list<std::string_view> spellings) {
  skip_blanks();
  const auto* found = std::ranges::find_if(
      spellings, [&](std::string_view spelling) { return rest().starts_with(spelling); });
  if (found == spellings.end()) return false;
  position_ += found->size();
  return true;
}

std::string_view Cursor::run_of(std::string_view characters) {
  skip_blanks();
  const std::string_view run = rest().substr(0, rest().find_first_not_of(characters));
  position_ += run.size();
  return run;
}

syntax::Span Cursor::term() {
  const std::string_view name = run_of("ZSPCRM0123456789");
  if (name.empty()) refuse("a term made of Z, S, P, C and R");
  const auto begin = static_cast<std::uint32_t>(position_ - name.size());
  const bool has_parts = name == "P" || name[0] == 'C' || name[0] == 'R' || name[0] == 'M';
  if (has_parts) expect({"("});
  for (std::size_t depth = has_parts ? 1 : 0; depth != 0; ++position_) {
    if (rest().empty()) refuse("')'");
    if (rest().front() == '(') ++depth;
    if (rest().front() == ')') --depth;
  }
  return {source_, begin, position_};
}

void Cursor::expect(std::initializer_list<std::string_view> spellings) {
  if (!accept(spellings)) refuse("'" + std::string(*spellings.begin()) + "'");
}

void Cursor::expect_end() {
  skip_blanks();
  if (!rest().empty()) refuse("nothing more");
}

void Cursor::refuse(const std::string& expected) const {
  syntax::refuse({source_, position_, position_}, "this is not " + subject_ + ": expected " + expected);
}

}  // namespace primrec::words
