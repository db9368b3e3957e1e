#pragma once

#include <memory>

#include "compiler/ir/expr.h"

namespace primrec::optimize {

struct Options {
  bool enabled = true;  // false is -O0: only what a program needs in order to run at all
  bool verify = false;  // checks the IR after each pass
};

// Rewrites a function, and the callees, globals and closures in it, into a faster one with the same values,
// the same failures and the same divergence. It remembers its work, so each function is optimised once.
class Optimizer {
 public:
  explicit Optimizer(Options options = {});
  ~Optimizer();

  // The form to run: every fold in it is best run as the plain loop that it is.
  ir::Function optimize(const ir::Function& function);
  // The form to read, one step earlier. It runs too, but a fold may still name a faster method (method.h).
  ir::Function closed_form(const ir::Function& function);
  // Call between statements to let go of what is no longer used.
  void age();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace primrec::optimize
