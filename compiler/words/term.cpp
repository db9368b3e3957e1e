#include "compiler/words/term.h"

#include <algorithm>
#include <unordered_map>

namespace primrec::words {
namespace {

using Kind = Symbol::Kind;

std::string opening_of(const Symbol& symbol) {
  const std::string arity = std::to_string(symbol.arity);
  switch (symbol.kind) {
    case Kind::zero: return "Z" + arity;
    case Kind::successor: return "S";
    case Kind::projection: return "P(" + arity + "," + std::to_string(symbol.index) + ")";
    case Kind::recursion: return "R(";
    case Kind::minimisation: return "M(";
    default: return symbol.index == 0 ? "C" + arity + "(" : "C(";
  }
}

}  // namespace

std::uint32_t Symbol::part_count() const {
  switch (kind) {
    case Kind::recursion: return 2;
    case Kind::minimisation: return 1;
    case Kind::composition: return index + 1;
    default: return 0;
  }
}

std::uint32_t Symbol::arity_of_part(std::uint32_t part) const {
  if (kind == Kind::composition) return part == 0 ? index : arity;
  return kind == Kind::recursion && part == 0 ? arity - 1 : arity + 1;
}

std::string to_text(const Term& term) {
  std::string text;
  std::vector<std::uint32_t> parts_left;
  for (const Symbol& symbol : term) {
    text += opening_of(symbol);
    if (symbol.part_count() != 0) {
      parts_left.push_back(symbol.part_count());
      continue;
    }
    for (; !parts_left.empty() && --parts_left.back() == 0; parts_left.pop_back()) text += ')';
    if (!parts_left.empty()) text += ", ";
  }
  return text;
}

NamedParts with_named_parts(const Term& term) {
  NamedParts result;
  std::unordered_map<std::string, std::string> names;
  const auto give_name = [&](std::string& part) {
    if (part.back() != ')' || part.front() == 'P') return;
    const auto [entry, is_new] = names.emplace(part, "part_" + std::to_string(names.size()));
    if (is_new) result.definitions += entry->second + " = " + part + "\n";
    part = entry->second;
  };
  std::vector<std::string> written;  // the first part of the next symbol is last
  for (auto symbol = term.rbegin(); symbol != term.rend(); ++symbol) {
    std::string text = opening_of(*symbol);
    if (symbol->kind == Kind::composition) give_name(written.back());
    for (std::uint32_t left = symbol->part_count(); left > 0; --left) {
      text += written.back() + (left > 1 ? ", " : ")");
      written.pop_back();
    }
    if (symbol->kind == Kind::recursion) give_name(text);
    written.push_back(std::move(text));
  }
  result.whole = std::move(written.back());
  return result;
}

bool searches(const Term& term) { return std::ranges::count(term, Kind::minimisation, &Symbol::kind) != 0; }

}  // namespace primrec::words
