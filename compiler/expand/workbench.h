#pragma once

#include <string_view>
#include <vector>

#include "compiler/check/environment.h"
#include "compiler/optimize/pipeline.h"
#include "runtime/support/context.h"

namespace primrec::expand {

// Why something has no pure term.
struct Refusal {
  std::string reason;
};

// What the stages of one expansion share: the built-ins as this folder's .pr files define them, and the means
// to evaluate what is already known.
class Workbench {
 public:
  Workbench(runtime::Context& context, optimize::Optimizer& optimizer);

  runtime::Context& context() const { return context_; }

  bool defines(std::string_view name) { return environment_.find(name) != nullptr; }
  ir::Expr call(std::string_view name, std::vector<ir::Expr> arguments);

  ir::Expr optimized(const ir::Expr& node);
  ir::Value value_of(const ir::Expr& closed);
  // An exact expression as a constant, if it has no parameter or variable.
  ir::Expr folded(const ir::Expr& exact);
  // The operation that makes a number, from behind names, calls and choices that are already decided.
  ir::Expr unfolded(ir::Expr number);

 private:
  runtime::Context& context_;
  optimize::Optimizer& optimizer_;
  check::Environment environment_;
};

}  // namespace primrec::expand
