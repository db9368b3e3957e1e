#pragma once

#include "compiler/ir/expr.h"

namespace primrec::ir {

// The table that makes equal nodes identical. Only the builders use it.
class Interner {
 public:
  // Adds what the operands and the function contribute to the node's hash, size, traits and masks.
  static Expr intern(Node&& node);
  static Function intern(std::vector<Type> parameters, std::vector<Expr> results, const Origin& origin);

 private:
  template <class Public>
  static Public handle(const Interned* interned);
};

}  // namespace primrec::ir
