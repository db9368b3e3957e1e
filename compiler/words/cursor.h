#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "compiler/syntax/source.h"

namespace primrec::words {

// Reads a line of fixed pieces and terms from left to right. Blanks may stand between any two pieces.
class Cursor {
 public:
  // `subject` says what the text should be, as in "a word".
  Cursor(syntax::SourcePtr source, std::string subject)
      : source_(std::move(source)), subject_(std::move(subject)) {}

  // Takes the first of these spellings that comes next.
  bool accept(std::initializer_list<std::string_view> spellings);
  // Takes all that come next of these characters, with no blanks between them.
  std::string_view run_of(std::string_view characters);
  // A name, and the bracket after it unless the name is a whole term. It is not checked.
  syntax::Span term();

  // These throw a Refusal.
  void expect(std::initializer_list<std::string_view> spellings);
  void expect_end();
  [[noreturn]] void refuse(const std::string& expected) const;

 private:
  std::string_view rest() const { return std::string_view(source_->text()).substr(position_); }
  void skip_blanks();

  syntax::SourcePtr source_;
  std::string subject_;
  std::uint32_t position_ = 0;
};

}  // namespace primrec::words
