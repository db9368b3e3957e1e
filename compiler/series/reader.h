#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "compiler/ir/expr.h"

namespace primrec::series {

// The coefficient of each variable, then the rest. None of them depends on the variables.
using AffineForm = std::vector<ir::Expr>;

// Looks into expressions, through calls, within one budget. Once that is spent, it recognises nothing more.
class Reader {
 public:
  explicit Reader(int budget) : budget_(budget) {}

  // Takes one node's worth of the budget, and says whether there was any left.
  bool spend() { return --budget_ >= 0; }
  // What a call or a product tree stands for; any other node as it is.
  ir::Expr seen_through(ir::Expr expr);
  std::optional<AffineForm> affine_form(const ir::Expr& expr, std::span<const ir::Expr> variables);
  bool is_affine(const ir::Expr& expr, const ir::Expr& variable) {
    return affine_form(expr, {&variable, 1}).has_value();
  }

 private:
  using Forms = std::unordered_map<ir::Expr, std::optional<AffineForm>>;

  std::optional<AffineForm> form_of(const ir::Expr& expr, std::span<const ir::Expr> variables, Forms& known);
  std::optional<AffineForm> combine(const ir::Expr& expr, std::span<const ir::Expr> variables, Forms& known);

  int budget_;
};

}  // namespace primrec::series
