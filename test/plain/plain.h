#pragma once

#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <string_view>
#include <vector>

// Terms and their meaning, straight from the definition. Nothing here is shared with the product.
namespace primrec::plain {

// Wide enough for values on both sides of 2^64: counting cannot get from there to 2^128.
using Natural = unsigned __int128;

struct Term {
  enum class Kind : std::uint8_t { zero, successor, projection, composition, recursion, minimisation };

  Kind kind = Kind::zero;
  std::size_t arity = 0;
  std::size_t position = 0;  // of a projection, from 1
  std::vector<Term> parts;
};

// Reads Zk, S, P(k,i), C(h,g…), Ck(h), R(g,h) and M(f), with every arity written out.
// Throws std::invalid_argument for anything else.
Term parse(std::string_view text);
std::string to_text(const Term& term);
std::string to_text(Natural number);

// Empty if it takes more than `fuel` applications of a term.
std::optional<Natural> evaluate(const Term& term, const std::vector<Natural>& arguments, std::uint64_t fuel);

// A term of about `size` nodes. It uses M only if `with_search`.
Term random_term(std::mt19937_64& random, std::size_t arity, std::size_t size, bool with_search = false);

}  // namespace primrec::plain
