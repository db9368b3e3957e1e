#pragma once

#include <optional>
#include <vector>

#include "compiler/ir/loop.h"
#include "compiler/ir/procedure.h"

// Decides where each node of a function is evaluated: as late as its uses allow, outside every loop that it
// does not depend on, and at most once. Every loop is opened, so the whole function is one graph.
namespace primrec::ir {

using ItemId = std::uint32_t;
using ScopeId = std::uint32_t;

// A loop's body. Scope 0 is the function's.
struct Scope {
  std::uint32_t depth = 0;
  BlockId preheader = 0;  // runs once if the body runs at all
  BlockId body = 0;
  std::optional<ItemId> count = {};
  std::optional<ItemId> stop = {};
  ItemId index = 0;
  std::vector<ItemId> state = {};
  std::vector<ItemId> start = {};
  std::vector<ItemId> next = {};
  // Set if only the count changes between runs, so a run can go on from the last: the outermost loop for
  // which that holds.
  std::optional<ScopeId> resumes_within = {};
};

struct Item {
  Expr node;
  std::vector<ItemId> inputs = {};
  bool is_alias = false;  // it stands for its one input
  ScopeId home = 0;       // the innermost loop that it depends on
  std::uint32_t use_count = 0;
  BlockId block = 0;
  // If set, `block` is its own, run on demand; and this is the block whose every run makes it due again.
  std::optional<BlockId> lazy_in = {};
  BlockId then = 0;   // of a choice; the other branch is the next block
  ScopeId scope = 0;  // of a fold or search

  bool is_leaf() const { return node.is(Op::constant) || node.is(Op::parameter) || node.is(Op::variable); }
};

struct Placement {
  std::vector<Item> items;    // inputs first; those with no use are dead
  std::vector<Scope> scopes;  // in the digits form, scope 1 is the loop over digits
  std::uint32_t block_count = 0;
  ItemId result = 0;
};

Placement place(const Function& function, Form form);

}  // namespace primrec::ir
