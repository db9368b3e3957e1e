#pragma once

#include <string>
#include <vector>

#include "compiler/syntax/span.h"

namespace primrec::syntax {

enum class Severity : std::uint8_t { error, note };

// Why a statement was refused, which decides the exit code.
enum class Cause : std::uint8_t { program, unreadable_file, limit };

// More about a diagnostic. Without a place it is a hint.
struct Note {
  Span span;
  std::string message;
};

struct Diagnostic {
  Span span;
  std::string message;
  std::vector<Note> notes = {};
  Cause cause = Cause::program;
  Severity severity = Severity::error;
};

// "file:line:column: error: message", the source line (clipped if long), a caret and the notes. It ends in
// "\n".
std::string render(const Diagnostic& diagnostic, bool colour = false);
// The message and its hints on one line, without places.
std::string summary(const Diagnostic& diagnostic);

}  // namespace primrec::syntax
