#include <algorithm>
#include <stdexcept>

#include "test/plain/plain.h"

namespace primrec::plain {
namespace {

using Kind = Term::Kind;

class Parser {
 public:
  explicit Parser(std::string_view text) : rest_(text) {}

  Term whole() {
    Term result = term();
    require(rest_.empty(), "text after the term");
    return result;
  }

 private:
  Term term() {
    if (take('S')) return {Kind::successor, 1, 0, {}};
    if (take('Z')) return {Kind::zero, number(), 0, {}};
    if (take('P')) return projection();
    if (take('C')) return composition();
    if (take('R')) return recursion();
    require(take('M'), "expected a term");
    std::vector<Term> parts = list();
    require(parts.size() == 1 && parts[0].arity > 0, "M takes one term, which has an argument");
    return {Kind::minimisation, parts[0].arity - 1, 0, parts};
  }

  Term projection() {
    require(take('('), "expected (");
    const std::size_t arity = number();
    require(take(','), "expected a comma");
    const std::size_t position = number();
    require(take(')') && position >= 1 && position <= arity, "bad projection");
    return {Kind::projection, arity, position, {}};
  }

  Term composition() {
    const std::size_t written_arity = at_digit() ? number() : 0;
    std::vector<Term> parts = list();
    const std::size_t arity = parts.size() > 1 ? parts[1].arity : written_arity;
    require(parts[0].arity == parts.size() - 1, "C needs one inner term for each argument");
    for (std::size_t i = 1; i < parts.size(); ++i) require(parts[i].arity == arity, "inner arities differ");
    return {Kind::composition, arity, 0, parts};
  }

  Term recursion() {
    std::vector<Term> parts = list();
    require(parts.size() == 2 && parts[1].arity == parts[0].arity + 2, "the step takes two more arguments");
    return {Kind::recursion, parts[0].arity + 1, 0, parts};
  }

  std::vector<Term> list() {
    require(take('('), "expected (");
    std::vector<Term> parts{term()};
    while (take(',')) parts.push_back(term());
    require(take(')'), "expected )");
    return parts;
  }

  std::size_t number() {
    require(at_digit(), "expected a number");
    std::size_t value = 0;
    for (; at_digit(); rest_.remove_prefix(1)) value = value * 10 + static_cast<std::size_t>(rest_[0] - '0');
    return value;
  }

  bool at_digit() const { return !rest_.empty() && rest_[0] >= '0' && rest_[0] <= '9'; }

  bool take(char wanted) {
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    if (!rest_.starts_with(wanted)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  void require(bool holds, const char* complaint) const {
    if (!holds) throw std::invalid_argument(complaint + (" at: " + std::string(rest_)));
  }

  std::string_view rest_;
};

std::string parts_text(const Term& term) {
  std::string text;
  for (const Term& part : term.parts) text += (text.empty() ? "(" : ",") + to_text(part);
  return text + ")";
}

}  // namespace

Term parse(std::string_view text) { return Parser(text).whole(); }

std::string to_text(const Term& term) {
  const std::string arity = std::to_string(term.arity);
  switch (term.kind) {
    case Kind::zero: return "Z" + arity;
    case Kind::successor: return "S";
    case Kind::projection: return "P(" + arity + "," + std::to_string(term.position) + ")";
    case Kind::composition: return "C" + (term.parts.size() == 1 ? arity : "") + parts_text(term);
    case Kind::recursion: return "R" + parts_text(term);
    case Kind::minimisation: break;
  }
  return "M" + parts_text(term);
}

std::string to_text(Natural number) {
  std::string digits;
  do {
    digits += static_cast<char>('0' + number % 10);
    number /= 10;
  } while (number != 0);
  std::reverse(digits.begin(), digits.end());
  return digits;
}

}  // namespace primrec::plain
