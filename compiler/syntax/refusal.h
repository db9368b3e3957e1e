#pragma once

#include <exception>
#include <string>
#include <string_view>

#include "compiler/syntax/diagnostic.h"

namespace primrec::syntax {

// Carries an error from where it is found to the loop over statements.
class Refusal : public std::exception {
 public:
  explicit Refusal(Diagnostic found) : diagnostic(std::move(found)) {}
  const char* what() const noexcept override { return diagnostic.message.c_str(); }

  Diagnostic diagnostic;
};

// Each throws a Refusal. An empty hint is left out.
[[noreturn]] void refuse(Span span, std::string message, std::string hint = {});
[[noreturn]] void refuse_with_notes(Span span, std::string message, std::vector<Note> notes);
[[noreturn]] void refuse_over_limit(Span span, std::string message);

// A piece of the user's text for a message: on one line, printable, and cut short if long.
std::string excerpt(std::string_view text);
// The same in quotation marks.
std::string quote(std::string_view text);
// "1 argument", "2 arguments".
std::string counted(std::uint64_t count, std::string_view noun);

}  // namespace primrec::syntax
