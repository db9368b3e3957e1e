#pragma once

#include "compiler/optimize/loops/inquiry.h"

namespace primrec::optimize {

// Where a loop is before one of its steps.
struct Point {
  Expr index;
  Exprs state;
};

// An expression of the loop's body, there.
Expr value_at(const ir::Loop& loop, const Expr& expr, const Point& point);
Exprs values_at(const ir::Loop& loop, const Exprs& exprs, const Point& point);

// The way that one step takes through the choices of a loop's body. Every step at which no guard is negative
// goes the same way.
struct Piece {
  Exprs guards;
  Exprs next;  // no choice in these depends on the index or the state
  bool stops = false;
  bool has_staircase = false;
  std::uint64_t signature = 0;  // of the choices made
};

// A staircase is a quotient, root or logarithm of the index, or a remainder. Freezing one makes its present
// value one more choice.
enum class Staircases : std::uint8_t { keep, freeze };

// Empty on a doubt.
std::optional<Piece> piece_at(Inquiry& inquiry, const ir::Loop& loop, const Point& point,
                              Staircases staircases);

}  // namespace primrec::optimize
