#include <doctest/doctest.h>

#include <random>
#include <set>

#include "compiler/syntax/refusal.h"
#include "compiler/syntax/source.h"
#include "compiler/words/classes.h"
#include "compiler/words/flatten.h"
#include "compiler/words/word.h"
#include "runtime/exact/arithmetic.h"
#include "test/paper/reference.h"
#include "test/plain/plain.h"

namespace primrec::test {
namespace {

using Texts = std::vector<std::string>;
using words::Recursiveness;

Texts all_terms(unsigned arity, unsigned size, bool general);

// Each way to go on from `start` with `count` more terms of `size` nodes in all, and a closing bracket.
void add_endings(Texts& texts, const std::string& start, unsigned arity, unsigned count, unsigned size,
                 bool general) {
  if (count == 0 && size == 0) texts.push_back(start + ")");
  for (unsigned own = 1; count > 0 && own <= size; ++own)
    for (const std::string& next : all_terms(arity, own, general))
      add_endings(texts, start + ", " + next, arity, count - 1, size - own, general);
}

// Straight from the grammar.
Texts all_terms(unsigned arity, unsigned size, bool general) {
  const std::string k = std::to_string(arity);
  Texts texts;
  if (size == 1) {
    texts.push_back("Z" + k);
    if (arity == 1) texts.emplace_back("S");
    for (unsigned i = 1; i <= arity; ++i) texts.push_back("P(" + k + "," + std::to_string(i) + ")");
    return texts;
  }
  for (unsigned first = 1; first < size; ++first) {
    const unsigned rest = size - 1 - first;
    for (unsigned inner = 0; inner <= rest; ++inner)
      for (const std::string& outer : all_terms(inner, first, general))
        add_endings(texts, (inner == 0 ? "C" + k : "C") + "(" + outer, arity, inner, rest, general);
    if (arity == 0) continue;
    for (const std::string& base : all_terms(arity - 1, first, general))
      add_endings(texts, "R(" + base, arity + 1, 1, rest, general);
  }
  if (general)
    for (const std::string& condition : all_terms(arity + 1, size - 1, general))
      texts.push_back("M(" + condition + ")");
  return texts;
}

words::Term read(const std::string& text, unsigned arity) {
  return words::read_term({syntax::make_source("", text), 0, static_cast<std::uint32_t>(text.size())}, arity,
                          true);
}

TEST_CASE("the enumeration has every term once, by size") {
  for (const bool general : {false, true}) {
    for (unsigned arity = 0; arity <= 3; ++arity) {
      std::size_t before = 0;
      for (unsigned size = 1; size <= 5; ++size) {
        const Texts expected = all_terms(arity, size, general);
        const Texts listed = first_terms(arity, before + expected.size(), general);
        CHECK(std::set(listed.begin() + static_cast<std::ptrdiff_t>(before), listed.end()) ==
              std::set(expected.begin(), expected.end()));
        before = listed.size();
      }
    }
  }
}

TEST_CASE("a term's number is its place in the enumeration") {
  runtime::Job job;
  runtime::Context context(job);
  for (const Recursiveness recursiveness : {Recursiveness::primitive, Recursiveness::general}) {
    words::Numbering numbering(context, recursiveness);
    for (unsigned arity = 0; arity <= 3; ++arity) {
      words::Term term = {words::first_symbol(arity)};
      for (std::int64_t number = 1; number <= 2000; ++number, advance(term, recursiveness)) {
        REQUIRE(numbering.number(term).small() == number);
        REQUIRE(numbering.term(arity, number) == term);
      }
    }
  }
}

TEST_CASE("large terms are numbered both ways, and in order") {
  runtime::Job job;
  runtime::Context context(job);
  words::Numbering numbering(context, Recursiveness::general);
  std::mt19937_64 random(1);
  for (unsigned round = 0; round < 60; ++round) {
    const unsigned arity = round % 4;
    words::Term term = read(plain::to_text(plain::random_term(random, arity, 25, true)), arity);
    const runtime::Value number = numbering.number(term);
    CHECK(numbering.term(arity, number) == term);
    advance(term, Recursiveness::general);
    CHECK(numbering.term(arity, add(context, number, 1)) == term);
  }
}

TEST_CASE("the members of each class are numbered both ways, and are numbers of the language") {
  runtime::Job job;
  runtime::Context context(job);
  Session session;
  for (const words::NumberClass& numbered : words::number_classes()) {
    words::ClassNumbering numbering(context, numbered);
    for (std::int64_t number = 1; number < 100'000; number += 1 + number / 8) {
      const std::string member = numbering.member(number);
      CAPTURE(member);
      CHECK(numbering.number(member).small() == number);
      CHECK_NOTHROW(session.evaluate(member));
    }
  }
}

TEST_CASE("a word reads back, and no proper start of it is a word") {
  std::mt19937_64 random(2);
  for (std::int64_t integer = -5; integer <= 5; ++integer) {
    const words::Term term = read(plain::to_text(plain::random_term(random, 1, 12)), 1);
    const std::string text = words::write_word(integer, term, integer % 2 == 0);
    CHECK(words::looks_like_word(text));
    const words::Word word = words::read_word(text);
    CHECK(word.integer == integer);
    CHECK(word.digits == term);
    CHECK(word.is_signed == (integer % 2 == 0));
    for (std::size_t length = 0; length < text.size(); ++length)
      CHECK_THROWS_AS(words::read_word(text.substr(0, length)), syntax::Refusal);
  }
}

}  // namespace
}  // namespace primrec::test
