#pragma once

#include <vector>

#include "compiler/ir/expr.h"

// Binders have two forms. Closed, the body is a function and the node's operands supply its captures.
// Open, the body is an expression over fresh variables. Passes open a binder, rewrite it, and close it again.
namespace primrec::ir {

// state = start; for index in [0, count): { leave = stop; state = next; if leave, break }
//
// Closed, the body takes (index, state..., captures...) to (stop, next...). The captures are the largest
// subexpressions that depend on no variable of the loop. Each is evaluated at most once, and only if the body
// needs it, so closing a loop hoists its invariants and never changes what is evaluated.
struct Loop {
  Expr count;  // an integer; negative means 0
  Expr index;
  std::vector<Expr> state;  // variables, whose types hold both `start` and `next`
  std::vector<Expr> start;
  std::vector<Expr> next;
  Expr stop;  // null or the constant 0: never
  // A faster way to the same value, known to the optimiser; the node's index(). Back ends ignore it.
  std::uint64_t method = 0;
  Origin origin;
};

// The fold node; `component` reads its final state.
Expr close(const Loop& loop);
Loop open_fold(const Expr& fold);
inline std::size_t state_count(const Expr& fold) { return fold.function().results().size() - 1; }

// The least index below `count` (a nat) where `condition` is true, else `count`: a fold with the state
// `choose(condition, index, state)` that stops on `condition`.
Expr least(const Expr& count, const Expr& index, const Expr& condition, const Origin& origin = {});

// The open form of a search or closure.
struct Binder {
  std::vector<Expr> variables;
  Expr body;
  Origin origin;
};

// One variable; captures as for a fold.
Expr close_search(const Binder& binder);
// Captures only the parameters and variables that the body mentions.
Expr close_closure(const Binder& binder);
Binder open_binder(const Expr& search_or_closure);

}  // namespace primrec::ir
