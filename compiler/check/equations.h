#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/check/draft.h"

namespace primrec::check {

// `name + amount`, either of which may be left out.
struct Offset {
  std::string_view name;
  std::uint64_t amount = 0;
};

std::optional<Offset> read_offset(const syntax::Tree& tree, NodeId id);

// One parameter as a clause writes it: `3`, `n`, `n+2`, `x: int` or `_`.
struct Formal {
  Pattern pattern;
  std::string_view name;  // empty if it binds none
  std::optional<Type> mark;
  NodeId node = 0;
};

// Reads the left side `f(formals...)` of a clause. Throws a Refusal.
std::vector<Formal> read_formals(const syntax::Tree& tree, NodeId head);

// The clauses of a function, gathered until they cover every case.
class Equations {
 public:
  explicit Equations(std::string name);

  // Throws a Refusal, and changes nothing, if the clause does not go with the others. If `may_replace`, it
  // takes the place of one with the same patterns.
  void add(Clause clause, const std::vector<Formal>& formals, bool may_replace);
  bool covers_every_case() const { return open_ended_ && !missing_case(); }
  // A call that no clause matches, such as "f(0)" or "f(n+1)", while there is one.
  std::string describe_missing_case() const;
  const syntax::Span& place() const { return draft_.body.clauses.front().statement; }
  std::size_t arity() const { return draft_.parameters.size(); }
  Draft take_draft() { return std::move(draft_); }

 private:
  std::vector<Parameter> merged_parameters(const Clause& clause, const std::vector<Formal>& formals) const;
  void require_one_recursion(const Clause& clause) const;
  std::optional<std::vector<std::uint64_t>> missing_case() const;

  Draft draft_;
  std::vector<bool> has_fixed_type_;  // for each parameter: a clause has marked it, or matched it as a nat
  bool open_ended_ = false;           // a clause has no literal pattern, without which some case is left
};

}  // namespace primrec::check
