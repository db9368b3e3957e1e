#include "test/plain/plain.h"

namespace primrec::plain {
namespace {

using Kind = Term::Kind;

struct Generator {
  Term term(std::size_t arity, std::size_t size) {
    if (size <= 1) return leaf(arity);
    if (with_search && below(12) == 0) return {Kind::minimisation, arity, 0, {term(arity + 1, size - 1)}};
    if (below(6) == 0) return {Kind::composition, arity, 0, {parse("S"), term(arity, size - 2)}};
    if (arity == 0 || arity > 4 || below(2) == 0) return composition(arity, size - 1);
    const std::size_t base_size = 1 + below(size / 3 + 1);
    return {Kind::recursion, arity, 0, {term(arity - 1, base_size), term(arity + 1, size - base_size)}};
  }

  Term composition(std::size_t arity, std::size_t size) {
    const std::size_t count = 1 + below(3);
    const std::size_t outer_size = 1 + below(size);
    Term result{Kind::composition, arity, 0, {term(count, outer_size)}};
    const std::size_t share = (size - outer_size) / count;
    for (std::size_t i = 0; i < count; ++i) result.parts.push_back(term(arity, below(2 * share + 1)));
    return result;
  }

  Term leaf(std::size_t arity) {
    if (arity == 0 || below(8) == 0) return {Kind::zero, arity, 0, {}};
    if (arity == 1 && below(2) == 0) return parse("S");
    return {Kind::projection, arity, 1 + below(arity), {}};
  }

  // The standard distributions differ between libraries, and a seed must mean the same terms everywhere.
  std::size_t below(std::size_t bound) { return random() % bound; }

  std::mt19937_64& random;
  bool with_search;
};

}  // namespace

Term random_term(std::mt19937_64& random, std::size_t arity, std::size_t size, bool with_search) {
  return Generator{random, with_search}.term(arity, size);
}

}  // namespace primrec::plain
