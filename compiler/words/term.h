#pragma once

#include <cstdint>
#include <string>
#include <vector>

// Pure terms: no names, and every arity written out.
namespace primrec::words {

struct Symbol {
  // In the order that numbers the terms.
  enum class Kind : std::uint8_t { zero, successor, projection, recursion, minimisation, composition };

  Kind kind = Kind::zero;
  std::uint32_t arity = 0;  // of the term that starts with it
  std::uint32_t index = 0;  // a projection's position, or the number of a composition's inner terms

  std::uint32_t part_count() const;
  std::uint32_t arity_of_part(std::uint32_t part) const;
  bool operator==(const Symbol& other) const = default;
};

// One symbol for each node, in prefix order.
using Term = std::vector<Symbol>;

std::string to_text(const Term& term);
// The same with a name for each recursion and each outer function. A part that is repeated is defined once.
struct NamedParts {
  std::string definitions;  // a line each
  std::string whole;
};
NamedParts with_named_parts(const Term& term);

bool searches(const Term& term);

}  // namespace primrec::words
