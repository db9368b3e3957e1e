#include "compiler/check/coverage.h"

#include <algorithm>
#include <map>

#include "compiler/syntax/refusal.h"
#include "runtime/support/stack.h"

namespace primrec::check {
namespace {

using Rows = std::vector<const Clause*>;

class Coverage {
 public:
  explicit Coverage(std::size_t arity) : example(arity) {}

  // Whether the rows, which match `example` before this column, match all that can follow. If not, `example`
  // is a case that they miss.
  bool covers(const Rows& rows, std::size_t column) {
    if (rows.empty()) {
      std::ranges::fill(std::span(example).subspan(column), 0);
      return false;
    }
    if (std::ranges::any_of(rows, [&](const Clause* row) { return matches_rest(*row, column); })) return true;
    // As an argument rises, a row stops matching only just after its literal, so only those values can miss.
    std::map<std::uint64_t, Rows> literal_rows = {{0, {}}};
    Rows open_rows;
    for (const Clause* row : rows) {
      const Pattern& pattern = row->patterns[column];
      (pattern.is_literal ? literal_rows[pattern.offset] : open_rows).push_back(row);
      if (pattern.is_literal) literal_rows.try_emplace(pattern.offset + 1);
    }
    for (auto& entry : literal_rows) {
      Rows& matching = entry.second;
      example[column] = entry.first;
      spend(open_rows.size(), *rows.back());
      for (const Clause* row : open_rows)
        if (row->patterns[column].matches(entry.first)) matching.push_back(row);
      if (!with_stack([&] { return covers(matching, column + 1); })) return false;
    }
    return true;
  }

  std::vector<std::uint64_t> example;

 private:
  bool matches_rest(const Clause& row, std::size_t column) {
    const auto rest = std::span(row.patterns).subspan(column);
    const auto first_test = std::ranges::find_if_not(rest, &Pattern::matches_all);
    spend(1 + static_cast<std::size_t>(first_test - rest.begin()), row);
    return first_test == rest.end();
  }

  // The question is as hard as satisfiability.
  void spend(std::size_t work, const Clause& row) {
    if (work > budget_)
      syntax::refuse_over_limit(row.statement,
                                "these equations have too many cases to check that none is missing");
    budget_ -= work;
  }

  std::size_t budget_ = 10'000'000;
};

}  // namespace

std::optional<std::vector<std::uint64_t>> find_uncovered(std::span<const Clause> clauses) {
  Rows rows;
  for (const Clause& clause : clauses) rows.push_back(&clause);
  Coverage coverage(clauses.front().patterns.size());
  if (coverage.covers(rows, 0)) return std::nullopt;
  return std::move(coverage.example);
}

}  // namespace primrec::check
