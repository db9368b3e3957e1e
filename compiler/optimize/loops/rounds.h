#pragma once

#include "compiler/optimize/loops/phase.h"

// A round is a sequence of phases that repeats. Its starting points are guessed from the first few rounds,
// and the guess is proved by induction: one round from the guess for t must arrive at the guess for t + 1.
namespace primrec::optimize {

struct Guess {
  std::size_t first;   // the phase of the history with which round 0 starts
  std::size_t length;  // phases in a round
  Expr round;          // a natural variable
  Point start;         // of that round
};

// Patterns that end with the last phase of the history, shortest rounds first.
std::vector<Guess> guess_rounds(Simplifier& simplifier, const ir::Loop& loop, std::span<const Phase> history);

struct Rounds {
  // At the loop's count, if that is from the start of round 0 to just before `horizon`.
  Exprs state;
  // Where the pattern may stop holding; the index is null if it never does.
  Point horizon;
};

// Empty if the proof fails, or on a doubt.
std::optional<Rounds> prove_rounds(Inquiry& inquiry, const ir::Loop& loop, const Guess& guess);

}  // namespace primrec::optimize
