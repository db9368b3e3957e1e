#pragma once

#include <unordered_map>

#include "compiler/expand/workbench.h"
#include "compiler/ir/build.h"
#include "compiler/ir/loop.h"

namespace primrec::expand {

// Rewrites functions so that values of some types are represented by others. It handles calls, choices and
// loops, and keeps the graph's sharing; a subclass says what becomes of the operations.
class Translator {
 public:
  explicit Translator(Workbench& workbench) : workbench_(workbench) {}
  Translator(const Translator&) = delete;
  virtual ~Translator() = default;

  ir::Function function(const ir::Function& original);

 protected:
  virtual ir::Type representation(ir::Type type) const = 0;
  // From the representation of one type to that of another which holds the value.
  virtual ir::Expr convert(const ir::Expr& value, ir::Type from, ir::Type to) = 0;
  // For a constant, an arithmetic operation or a kernel.
  virtual ir::Expr operation(const ir::Expr& node) = 0;
  // These two are given translated parts.
  virtual ir::Expr choice(const ir::Expr& condition, const ir::Expr& then, const ir::Expr& otherwise);
  virtual std::vector<ir::Expr> fold(const ir::Loop& loop);
  // Lets a subclass change a loop before it is translated.
  virtual ir::Loop prepare(ir::Loop loop) { return loop; }
  // Lets a subclass translate any node in its own way, or return null.
  virtual ir::Expr replacement(const ir::Expr& /*node*/) { return {}; }
  // Whether the function gets a last parameter, `extra()`, which its callers pass on.
  virtual bool takes_extra(const ir::Function&) { return false; }

  ir::Expr translate(const ir::Expr& node);
  ir::Expr translate(const ir::Expr& node, ir::Type as) { return convert(translate(node), node.type(), as); }
  // The node on its translated operands.
  ir::Expr unchanged(const ir::Expr& node);
  Workbench& workbench() const { return workbench_; }
  const ir::Expr& extra() const { return scope_->extra; }
  ir::Expr call(std::string_view name, std::vector<ir::Expr> arguments) {
    return workbench_.call(name, std::move(arguments));
  }

 private:
  struct Scope {
    ir::Expr extra;
    ir::Substitution nodes = {};
    std::unordered_map<ir::Expr, std::vector<ir::Expr>> folds = {};
  };

  ir::Expr translate_once(const ir::Expr& node);
  ir::Expr translate_call(const ir::Expr& node);
  const std::vector<ir::Expr>& final_states(const ir::Expr& node);
  ir::Expr bind(const ir::Expr& variable);

  Workbench& workbench_;
  Scope* scope_ = nullptr;
  std::unordered_map<ir::Function, ir::Function> functions_;
};

}  // namespace primrec::expand
