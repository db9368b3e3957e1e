#include "compiler/check/suggest.h"

#include <algorithm>
#include <cctype>
#include <numeric>
#include <vector>

#include "compiler/check/term_word.h"
#include "compiler/syntax/refusal.h"
#include "compiler/syntax/unicode.h"

namespace primrec::check {
namespace {

constexpr std::size_t longest_compared = 64;

// Names from other languages and from books.
// clang-format off
constexpr std::pair<std::string_view, std::string_view> equivalents[] = {
    {"ln", "log(x)"}, {"log2", "log(x) / log(2), or ilog(2, x)"}, {"log10", "log(x) / log(10), or ilog(10, x)"},
    {"arcsin", "asin(x)"}, {"arccos", "acos(x)"}, {"arctan", "atan(x)"}, {"cbrt", "root(x, 3)"},
    {"pow", "x^y"}, {"mod", "a % b"}, {"div", "a // b"}, {"factorial", "fact(n)"}, {"choose", "binomial(n, k)"},
    {"sgn", "sign(x)"}, {"round", "floor(x + 1/2)"}, {"succ", "S"}, {"product", "prod(i < n: x)"},
    {"true", "1"}, {"false", "0"}, {"print", "the expression on a line of its own"},
    {"cn", "Cn[outer, inner1, ..., innerN]"}, {"pr", "Pr[base, step]"}, {"mn", "Mn[function]"},
    {"id", "id(position, arity), or id_position^arity"}, {"const", "const(arity, value)"},
};
// clang-format on

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> before(b.size() + 1);
  std::vector<std::size_t> previous(b.size() + 1);
  std::vector<std::size_t> current(b.size() + 1);
  std::iota(current.begin(), current.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    std::swap(before, previous);
    std::swap(previous, current);
    current[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      current[j] =
          std::min({previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        current[j] = std::min(current[j], before[j - 2] + 1);
    }
  }
  return current.back();
}

std::string case_hint(std::string_view right) {
  return "did you mean " + syntax::quote(right) + "? Upper and lower case differ";
}

}  // namespace

std::string suggestion_for(std::string_view name, std::span<const std::string_view> candidates) {
  if (name.size() > longest_compared) return {};
  const std::string lower = syntax::lower_case(name);
  std::string_view best;
  std::size_t best_distance = name.size() / 3 + 1;
  for (const std::string_view candidate : candidates) {
    if (std::max(candidate.size(), name.size()) - std::min(candidate.size(), name.size()) >= best_distance)
      continue;
    const std::size_t distance = edit_distance(lower, syntax::lower_case(candidate));
    if (distance >= best_distance) continue;
    best = candidate;
    best_distance = distance;
  }
  if (best_distance == 0) return case_hint(best);
  std::string capitalised = lower;
  capitalised.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(lower.front())));
  if (read_term_word(capitalised)) return case_hint(capitalised);
  for (const auto& [foreign, equivalent] : equivalents)
    if (lower == foreign || (foreign == "id" && lower.starts_with("id_")))
      return "write " + std::string(equivalent);
  return best.empty() ? "" : "did you mean " + syntax::quote(best) + "?";
}

}  // namespace primrec::check
