#pragma once

#include "compiler/optimize/loops/piece.h"

namespace primrec::optimize {

// A run of steps that all take the same piece of a loop's body.
struct Phase {
  Point start;
  Point end;  // at least one step later; the index is null if the phase never ends
  Expr step;  // counts from the start; null if the phase is a single step
  Exprs path;
  bool stops = false;     // the loop ends with this single step
  bool is_blind = false;  // a single step, only because nothing more is known
  std::uint64_t signature = 0;
  // What is known of an end that the prover could not work out for itself, or null.
  Expr fact = {};
};

// The phase that starts at this point. Empty on a doubt.
std::optional<Phase> phase_at(Inquiry& inquiry, const ir::Loop& loop, const Point& point);

// The state at an index within a phase that is more than a single step.
Exprs state_along(Simplifier& simplifier, const Phase& phase, const Expr& index);

}  // namespace primrec::optimize
