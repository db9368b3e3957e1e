#pragma once

#include <string>
#include <string_view>

#include "compiler/check/environment.h"
#include "compiler/words/term.h"
#include "runtime/exact/value.h"

// The paper's words, each a whole number on one line:
//
//   011 + Σ |sgn(TERM)|*2↑(-i)     a PRCN
//   -01 + Σ sgn(TERM)*2↑(-i)       an SPRCN
namespace primrec::words {

// A word that is printed always fits in one argument of a command.
inline constexpr std::size_t most_word_bytes = 120'000;

struct Word {
  std::int64_t integer = 0;
  Term digits;
  bool is_signed = true;
  bool starts_positive = false;  // Σ⁺, which makes the first digit that is not 0 a +1
};

// Whether the text starts as a word does.
bool looks_like_word(std::string_view text);
// Decides any text. Throws a Refusal with the place where it stops being a word.
Word read_word(std::string_view text);

// With a plain Σ. It fails as a limit past `most_word_bytes`.
std::string write_word(const runtime::Value& integer, const Term& digits, bool is_signed);
// The same number in the language, as an expression that sees no name of the user's.
check::Checked as_expression(const Word& word);

}  // namespace primrec::words
