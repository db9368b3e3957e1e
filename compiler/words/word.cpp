#include "compiler/words/word.h"

#include <fmt/core.h>

#include "compiler/words/cursor.h"
#include "compiler/words/flatten.h"
#include "runtime/support/error.h"

namespace primrec::words {
namespace {

bool accept_minus(Cursor& cursor) { return cursor.accept({"-", "−"}); }
bool accept_sigma(Cursor& cursor) {
  return cursor.accept({"Σ", "∑", "Sigma", "sigma", "SIGMA", "Sum", "sum", "SUM"});
}
bool accept_raised_plus(Cursor& cursor) { return cursor.accept({"⁺", "^+", "+"}); }

// Markov writes n as a 0 and then n ones.
std::int64_t read_integer(Cursor& cursor) {
  const bool is_negative = accept_minus(cursor);
  if (!cursor.accept({"0"})) cursor.refuse("an integer such as 0, 01, 011 or -011");
  const auto ones = static_cast<std::int64_t>(cursor.run_of("1").size());
  return is_negative ? -ones : ones;
}

// The paper writes a term applied to i, and i alone for the identity.
Term read_digits(Cursor& cursor) {
  if (cursor.accept({"i"})) return {{Symbol::Kind::projection, 1, 1}};
  Term term = read_term(cursor.term(), 1, false);
  cursor.accept({"(i)"});
  return term;
}

[[noreturn]] void refuse_length() {
  throw runtime::Error(runtime::Failure::memory,
                       fmt::format("the word would be longer than {} bytes; `--emit term` names the parts "
                                   "that it repeats, and has no such limit",
                                   most_word_bytes));
}

}  // namespace

bool looks_like_word(std::string_view text) {
  const std::size_t start = text.find_first_not_of(" \t-−0123456789+");
  if (start == std::string_view::npos || text.substr(0, start).find('+') == std::string_view::npos)
    return false;
  Cursor cursor(std::make_shared<const syntax::Source>("", std::string(text.substr(start))), {});
  if (!accept_sigma(cursor)) return false;
  accept_raised_plus(cursor);
  return cursor.accept({"|", "sgn("});
}

Word read_word(std::string_view text) {
  Cursor cursor(syntax::make_source("<word>", text), "a word");
  Word word;
  word.integer = read_integer(cursor);
  cursor.expect({"+"});
  if (!accept_sigma(cursor)) cursor.refuse("'Σ' or 'Sum'");
  word.starts_positive = accept_raised_plus(cursor);
  word.is_signed = !cursor.accept({"|"});
  cursor.expect({"sgn"});
  cursor.expect({"("});
  word.digits = read_digits(cursor);
  cursor.expect({")"});
  if (!word.is_signed) cursor.expect({"|"});
  cursor.expect({"*"});
  cursor.expect({"2"});
  cursor.expect({"↑", "^"});
  cursor.expect({"("});
  cursor.expect({"-", "−"});
  cursor.expect({"i"});
  cursor.expect({")"});
  cursor.expect_end();
  return word;
}

std::string write_word(const runtime::Value& integer, const Term& digits, bool is_signed) {
  if (!integer.is_small() || std::cmp_greater(std::abs(integer.small()), most_word_bytes)) refuse_length();
  std::string text =
      fmt::format("{0}0{1} + Σ {2}sgn({3}){2}*2↑(-i)", integer.small() < 0 ? "-" : "",
                  std::string(std::abs(integer.small()), '1'), is_signed ? "" : "|", to_text(digits));
  if (text.size() > most_word_bytes) refuse_length();
  return text;
}

check::Checked as_expression(const Word& word) {
  // The optimiser solves a named function once, and gives each its own budget.
  const auto [definitions, digits] = with_named_parts(word.digits);
  check::Environment environment;
  check::Checked parts = environment.load(syntax::make_source("<word>", definitions));
  if (!parts.ok()) return parts;
  const std::string number =
      word.is_signed && word.starts_positive
          ? fmt::format("sprcn({0}, i: if exists(j = 1..i - 1: {1}(j)) then {1}(i) else min({1}(i), 1))",
                        word.integer, digits)
          : fmt::format("{}({}, {})", word.is_signed ? "sprcn" : "prcn", word.integer, digits);
  return environment.expression(syntax::make_source("<word>", number));
}

}  // namespace primrec::words
