#include "compiler/ir/placement.h"

#include <algorithm>
#include <set>

#include "compiler/ir/build.h"
#include "compiler/ir/products.h"
#include "compiler/ir/resume.h"
#include "runtime/support/stack.h"

namespace primrec::ir {
namespace {

// Lists the nodes of the opened graph, each with the loop that it depends on.
class Discovery {
 public:
  Discovery(Placement& placement, Form form)
      : items_(placement.items), scopes_(placement.scopes), form_(form) {}

  ItemId visit(const Expr& node) {
    if (const auto found = ids_.find(node); found != ids_.end()) return found->second;
    return with_stack([&] { return add(describe(node)); });
  }

  ScopeId add_scope(ScopeId parent, const Expr& index) {
    scopes_.push_back({.depth = scopes_[parent].depth + 1});
    parents_.push_back(parent);
    const auto scope = static_cast<ScopeId>(scopes_.size() - 1);
    scopes_[scope].index = add({.node = index, .home = scope});
    return scope;
  }

 private:
  ItemId add(Item item) {
    ids_.emplace(item.node, items_.size());
    items_.push_back(std::move(item));
    return static_cast<ItemId>(items_.size() - 1);
  }

  ScopeId innermost(std::span<const ItemId> inputs) const {
    ScopeId home = 0;
    for (const ItemId input : inputs)
      if (scopes_[items_[input].home].depth > scopes_[home].depth) home = items_[input].home;
    return home;
  }

  std::vector<ItemId> visit_all(std::span<const Expr> nodes) {
    std::vector<ItemId> ids;
    ids.reserve(nodes.size());
    for (const Expr& node : nodes) ids.push_back(visit(node));
    return ids;
  }

  Item describe(const Expr& node) {
    Item item = {.node = node, .inputs = visit_all(node.operands())};
    item.home = innermost(item.inputs);
    if (node.is(Op::fold)) open(item, open_fold(node));
    if (node.is(Op::search)) {
      const Binder search = open_binder(node);
      open(item, {{}, search.variables[0], {}, {}, {}, search.body, 0, {}});
    }
    if (const Expr replacement = better_form(item)) {
      item.inputs = {visit(replacement)};
      item.home = innermost(item.inputs);
      item.is_alias = true;
    }
    return item;
  }

  // What is inlined may hold further calls, so there is one budget for them all.
  Expr inlined(const Item& call) {
    const Expr& node = call.node;
    // Inlining would skip an unused argument.
    const auto diverges = [](const Expr& argument) { return argument.has(may_diverge); };
    if (inlinings_left_ == 0 || std::ranges::any_of(node.operands(), diverges)) return {};
    const auto varies = [&](const Expr& argument) { return items_[ids_.at(argument)].home == call.home; };
    if (!is_part_of_digit(call) && !resumes_if_inlined(node, varies)) return {};
    --inlinings_left_;
    return instantiate(node.function(), node.operands()).front();
  }

  // Inside the loop over digits, a callee gets the ranges of the block, and may run in lanes. But one whose
  // argument wraps round is better tabulated.
  bool is_part_of_digit(const Item& call) const {
    constexpr std::uint64_t largest_inlined = 400;
    const Expr& node = call.node;
    const bool repeats = node.operands().size() == 1 && node[0].is(Op::remainder);
    return form_ == Form::digits && call.home == 1 && !repeats && node.function().size() <= largest_inlined;
  }

  Expr better_form(const Item& item) {
    const Expr& node = item.node;
    if (node.is(Op::call) && item.home != 0) return inlined(item);
    return as_products(node);
  }

  void open(Item& item, const Loop& loop) {
    item.scope = add_scope(item.home, loop.index);
    Scope scope = scopes_[item.scope];
    for (const Expr& variable : loop.state)
      scope.state.push_back(add({.node = variable, .home = item.scope}));
    if (loop.count) scope.count = visit(loop.count);
    scope.start = visit_all(loop.start);
    if (loop.stop && !loop.stop.is_constant(0)) scope.stop = visit(loop.stop);
    scope.next = visit_all(loop.next);
    const auto varies = [&](const Expr& operand) { return items_[ids_.at(operand)].home == item.home; };
    if (loop.count && item.home != 0 && can_resume(item.node, varies)) {
      const ScopeId fixed_in = innermost(std::span(item.inputs).subspan(1));
      ScopeId outermost = item.home;
      while (scopes_[parents_[outermost]].depth > scopes_[fixed_in].depth) outermost = parents_[outermost];
      scope.resumes_within = outermost;
    }
    scopes_[item.scope] = std::move(scope);
  }

  std::vector<Item>& items_;
  std::vector<Scope>& scopes_;
  const Form form_;
  std::vector<ScopeId> parents_ = {0};
  std::unordered_map<Expr, ItemId> ids_;
  int inlinings_left_ = 16;
};

// The tree of blocks: a child runs only during a run of its parent.
class BlockTree {
 public:
  BlockId add(BlockId parent, ScopeId scope, std::optional<BlockId> other_branch = {}) {
    const Entry &above = entries_[parent], &far = entries_[above.jump];
    // Skew-binary jump pointers find an ancestor in logarithmic time.
    const BlockId jump = above.depth - far.depth == far.depth - entries_[far.jump].depth ? far.jump : parent;
    entries_.push_back({parent, jump, above.depth + 1, scope, other_branch});
    return size() - 1;
  }

  BlockId common_ancestor(BlockId a, BlockId b) const {
    if (depth(a) < depth(b)) std::swap(a, b);
    while (depth(a) > depth(b)) a = depth(entries_[a].jump) >= depth(b) ? entries_[a].jump : parent(a);
    while (a != b) {
      const bool leap = entries_[a].jump != entries_[b].jump;
      a = leap ? entries_[a].jump : parent(a);
      b = leap ? entries_[b].jump : parent(b);
    }
    return a;
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(entries_.size()); }
  BlockId parent(BlockId block) const { return entries_[block].parent; }
  std::uint32_t depth(BlockId block) const { return entries_[block].depth; }
  ScopeId scope(BlockId block) const { return entries_[block].scope; }
  std::optional<BlockId> other_branch(BlockId block) const { return entries_[block].other_branch; }

 private:
  struct Entry {
    BlockId parent;
    BlockId jump;
    std::uint32_t depth;
    ScopeId scope;
    std::optional<BlockId> other_branch;
  };
  std::vector<Entry> entries_ = {{0, 0, 0, 0, {}}};
};

class Placer {
 public:
  explicit Placer(Placement& placement)
      : placement_(placement), items_(placement.items), scopes_(placement.scopes), uses_(items_.size()) {}

  void run(Form form) {
    BlockId top = Procedure::entry;
    if (form == Form::digits) top = scopes_[1].body = blocks_.add(top, 1);
    use(placement_.result, top);
    for (auto id = static_cast<ItemId>(items_.size()); id-- > 0;) {
      if (items_[id].is_leaf() || uses_[id].empty()) continue;
      settle(items_[id], uses_[id]);
      use_inputs(items_[id]);
    }
    placement_.block_count = blocks_.size();
  }

 private:
  struct Use {
    BlockId block;
    bool certain;  // every run of the block needs the value
  };

  // Lifts the use out of the loops that the item does not depend on.
  void use(ItemId id, BlockId block) {
    Item& item = items_[id];
    ++item.use_count;
    if (item.is_leaf()) return;
    bool certain = true;
    while (blocks_.scope(block) != item.home) {
      const Scope& scope = scopes_[blocks_.scope(block)];
      certain = certain && block == scope.body;
      block = scope.preheader;
    }
    uses_[id].push_back({block, certain});
  }

  bool is_certain_in(BlockId block, const std::vector<Use>& uses) const {
    if (std::ranges::any_of(uses, [&](const Use& use) { return use.certain && use.block == block; }))
      return true;
    // What both branches need, their parent needs.
    std::set<std::pair<std::uint32_t, BlockId>> needing;
    for (const Use& use : uses)
      if (use.certain) needing.emplace(blocks_.depth(use.block), use.block);
    while (!needing.empty()) {
      const auto [depth, deepest] = needing.extract(std::prev(needing.end())).value();
      if (deepest == block) return true;
      const auto other = blocks_.other_branch(deepest);
      if (other && needing.erase({depth, *other}) != 0) needing.emplace(depth - 1, blocks_.parent(deepest));
    }
    return false;
  }

  // Whether evaluating it in vain costs less than a flag would.
  bool is_cheap(const Item& item, int& budget) const {
    if (item.is_leaf()) return true;
    const Op op = item.node.op();
    const bool is_simple =
        item.is_alias || (is_arithmetic(op) && op <= Op::sign && op != Op::power && op != Op::divide);
    return is_simple && --budget >= 0 &&
           std::ranges::all_of(item.inputs, [&](ItemId input) { return is_cheap(items_[input], budget); });
  }

  void settle(Item& item, const std::vector<Use>& uses) {
    item.block = uses.front().block;
    for (const Use& use : uses) item.block = blocks_.common_ancestor(item.block, use.block);
    int budget = 8;
    if (is_certain_in(item.block, uses) || is_cheap(item, budget)) return;
    item.lazy_in = item.block;
    item.block = blocks_.add(item.block, item.home);
  }

  void use_inputs(Item& item) {
    if (item.scope != 0) {
      Scope& scope = scopes_[item.scope];
      scope.preheader = blocks_.add(item.block, item.home);
      scope.body = blocks_.add(scope.preheader, item.scope);
      if (scope.count) use(*scope.count, item.block);
      for (const ItemId start : scope.start) use(start, item.block);
      if (scope.stop) use(*scope.stop, scope.body);
      for (const ItemId next : scope.next) use(next, scope.body);
    } else if (item.node.is(Op::choose)) {
      item.then = blocks_.add(item.block, item.home, blocks_.size() + 1);
      blocks_.add(item.block, item.home, item.then);
      use(item.inputs[0], item.block);
      use(item.inputs[1], item.then);
      use(item.inputs[2], item.then + 1);
    } else {
      for (const ItemId input : item.inputs) use(input, item.block);
    }
  }

  Placement& placement_;
  std::vector<Item>& items_;
  std::vector<Scope>& scopes_;
  std::vector<std::vector<Use>> uses_;
  BlockTree blocks_;
};

}  // namespace

Placement place(const Function& function, Form form) {
  Placement placement = {.items = {}, .scopes = {Scope{}}};
  Discovery discovery(placement, form);
  Expr result = function.result();
  if (form == Form::digits) {
    std::vector<Expr> arguments = {fresh_variable(Type::nat)};
    for (const Type type : function.parameters().subspan(1))
      arguments.push_back(parameter(arguments.size() - 1, type));
    discovery.add_scope(0, arguments[0]);
    result = instantiate(function, arguments).front();
  }
  placement.result = discovery.visit(result);
  Placer(placement).run(form);
  return placement;
}

}  // namespace primrec::ir
