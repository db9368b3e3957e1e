#pragma once

#include <unordered_map>

#include "compiler/expand/workbench.h"

namespace primrec::expand {

// It stands for middle / 2^precision.
struct Approximation {
  ir::Expr middle;
  ir::Expr precision;
};

// Writes approximations to reals as exact expressions, with a precision that a witness proves to be enough.
// The witness of a number with no parameters is found now. Otherwise the expression searches for it.
class Approximator {
 public:
  explicit Approximator(Workbench& workbench) : workbench_(workbench) {}

  Workbench& workbench() const { return workbench_; }

  // Its error is less than 2^-bits, and its precision is at least `bits`.
  Approximation approximate(const ir::Expr& number, const ir::Expr& bits);

 private:
  // Both take the number's parameters first.
  struct Method {
    ir::Function precision;  // for some bits
    ir::Function middle;     // at some precision
  };

  Method method_for(const ir::Function& number);
  ir::Expr witness_for(const ir::Function& number, const std::vector<ir::Expr>& parameters);

  Workbench& workbench_;
  std::unordered_map<ir::Function, Method> methods_;
};

}  // namespace primrec::expand
