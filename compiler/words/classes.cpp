#include "compiler/words/classes.h"

#include "compiler/words/cursor.h"
#include "compiler/words/flatten.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"
#include "runtime/exact/library.h"

namespace primrec::words {
namespace {

using runtime::Context;
using runtime::Value;

constexpr NumberClass classes[] = {
    {"prcn", "prcn(I, U)"},
    {"sprcn", "sprcn(I, U)"},
    {"rcn", "rcn(I, G)"},
    {"ngcn", "ngcn(I, B, U)"},
    {"gcn", "gcn(n: (G(n) - G(n)) / (G(n) + 1), N, U)"},
};

constexpr std::string_view term_holes = "UBG";

bool is_term(char hole) { return term_holes.find(hole) != std::string_view::npos; }
bool is_integer(char hole) { return hole == 'I' || hole == 'N'; }
std::uint32_t arity_of(char hole) { return hole == 'B' ? 2 : 1; }

Value triangle(Context& context, const Value& side) {
  return quotient(context, multiply(context, side, add(context, side, 1)), 2);
}

Value pair(Context& context, const Value& first, const Value& second) {
  return add(context, triangle(context, add(context, first, second)), first);
}

// Returns the first of a pair, and leaves the second in its place.
Value split_off_first(Context& context, Value& paired) {
  const Value root = integer_root(context, add(context, multiply(context, paired, 8), 1), 2);
  const Value side = quotient(context, subtract(context, root, 1), 2);
  Value first = subtract(context, paired, triangle(context, side));
  paired = subtract(context, side, first);
  return first;
}

// Its place among the integers or the naturals.
Value read_integer(Context& context, Cursor& cursor, char hole) {
  const bool is_negative = hole == 'I' && cursor.accept({"-"});
  const std::string_view digits = cursor.run_of("0123456789");
  if (digits.empty()) cursor.refuse(hole == 'I' ? "an integer" : "a natural");
  Value size = runtime::from_text(context, digits);
  if (hole == 'N' || size.is_zero()) return size;
  return subtract(context, multiply(context, size, 2), is_negative ? 0 : 1);
}

}  // namespace

std::span<const NumberClass> number_classes() { return classes; }

ClassNumbering::ClassNumbering(Context& context, const NumberClass& numbered)
    : context_(context),
      class_(numbered),
      primitive_(context, Recursiveness::primitive),
      general_(context, Recursiveness::general) {}

std::string ClassNumbering::member(const Value& number) {
  const auto twos = static_cast<std::int64_t>(mpz_scan1(runtime::IntegerView(number), 0));
  Value terms = quotient(context_, number, power(context_, 2, twos + 1));
  const std::size_t last_term = class_.pattern.find_last_of(term_holes);
  std::string text;
  for (std::size_t position = 0; position < class_.pattern.size(); ++position) {
    const char hole = class_.pattern[position];
    if (is_term(hole)) {
      const Value before = position == last_term ? terms : split_off_first(context_, terms);
      text += to_text(numbering_for(hole).term(arity_of(hole), add(context_, before, 1)));
    } else if (is_integer(hole)) {
      text += std::to_string(hole == 'N' ? twos : twos % 2 == 1 ? (twos + 1) / 2 : -twos / 2);
    } else {
      text += hole;
    }
  }
  return text;
}

Value ClassNumbering::number(std::string_view member) {
  Cursor cursor(syntax::make_source("<expr>", member),
                "a number as `enumerate --class " + std::string(class_.name) + "` writes it");
  Value twos;
  std::vector<Value> before;
  for (const char& hole : class_.pattern) {
    if (is_term(hole)) {
      const Term term = read_term(cursor.term(), arity_of(hole), hole == 'G');
      before.push_back(subtract(context_, numbering_for(hole).number(term), 1));
    } else if (is_integer(hole)) {
      twos = read_integer(context_, cursor, hole);
    } else if (hole != ' ') {
      cursor.expect({{&hole, 1}});
    }
  }
  cursor.expect_end();
  Value terms = before.back();
  for (std::size_t i = before.size() - 1; i-- > 0;) terms = pair(context_, before[i], terms);
  return multiply(context_, power(context_, 2, twos), add(context_, multiply(context_, terms, 2), 1));
}

}  // namespace primrec::words
