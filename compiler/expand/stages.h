#pragma once

#include "compiler/expand/approximator.h"

// The stages of an expansion, in order. Each may throw a Refusal. term_file.h writes the result.
namespace primrec::expand {

// What stands for a real.
struct RealCoding {
  // A ball of balls.pr, or else an integer of approximations.pr.
  bool is_ball = false;
  // Whether the number has no parameters, so that its balls are computed now, and are no part of a term.
  bool is_known = false;
  // From the witness of a known number.
  ir::Expr tail = {};
};

// A function that takes or gives a real gets a last parameter, the precision.
ir::Function without_reals(Approximator& approximator, const RealCoding& coding,
                           const ir::Function& function);

// Integers and rationals become their codes (codes.pr).
ir::Function on_naturals(Workbench& workbench, const ir::Function& function);

// Leaves only constants, `+ 1`, calls, `after`, searches, and folds with one state and no exit (naturals.pr).
ir::Function in_basic_operations(Workbench& workbench, const ir::Function& function);

}  // namespace primrec::expand
