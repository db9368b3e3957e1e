#pragma once

#include <span>
#include <string>
#include <string_view>

#include "compiler/words/numbering.h"

namespace primrec::words {

// A class of numbers whose members are an integer and some terms.
struct NumberClass {
  std::string_view name;
  // `I` stands for an integer and `N` for a natural; `U` for a unary term, `B` for a binary one, and `G` for
  // a unary one that may search.
  std::string_view pattern;
};

std::span<const NumberClass> number_classes();

// Member 2^a * (2b - 1) has the a-th integer of 0, 1, -1, 2, -2, ..., or the natural a. With one term, b is
// its number; with more, Cantor's pairing splits b - 1 into their numbers less 1.
class ClassNumbering {
 public:
  ClassNumbering(runtime::Context& context, const NumberClass& numbered);

  // As an expression of the language.
  std::string member(const runtime::Value& number);
  // Throws a Refusal unless the text has the class's pattern.
  runtime::Value number(std::string_view member);

 private:
  Numbering& numbering_for(char hole) { return hole == 'G' ? general_ : primitive_; }

  runtime::Context& context_;
  const NumberClass& class_;
  Numbering primitive_;
  Numbering general_;
};

}  // namespace primrec::words
