#include <algorithm>

#include "compiler/ir/build.h"
#include "compiler/ir/placement.h"
#include "compiler/ir/procedure.h"
#include "runtime/exact/closure.h"
#include "runtime/exact/table.h"

namespace primrec::ir {
namespace {

namespace kernels = runtime::kernels;

// What runs between two polls is then a tree of calls that is neither deep nor, above its last level, wide.
bool must_poll(const Function& function, const Placement& placement) {
  constexpr std::uint32_t deep = 6;
  constexpr std::ptrdiff_t wide = 4;
  const auto calls_on = [](const Item& item) {
    return item.node.is(Op::call) && !item.is_alias && item.node.function().call_depth() > 0;
  };
  return function.call_depth() >= deep || std::ranges::count_if(placement.items, calls_on) >= wide;
}

// Writes the placed items out as instructions. Inputs come first, so appending keeps each block in order.
class Scheduler {
 public:
  Scheduler(const Function& function, Form form)
      : placement_(place(function, form)),
        items_(placement_.items),
        scopes_(placement_.scopes),
        slots_(items_.size()),
        done_flags_(items_.size()),
        is_digits_(form == Form::digits) {
    for (const Type type : function.parameters().subspan(is_digits_ ? 1 : 0)) add_slot(type, 0);
    procedure_.parameter_count = static_cast<std::uint32_t>(procedure_.slots.size());
    procedure_.blocks.resize(placement_.block_count);
    procedure_.polls = must_poll(function, placement_);
    zero_ = add_constant(Type::nat, Value(0));
    one_ = add_constant(Type::nat, Value(1));
  }

  Procedure run() && {
    for (ItemId id = 0; id < items_.size(); ++id)
      if (items_[id].use_count != 0 || items_[id].node.is(Op::variable)) emit(id);
    const BlockId last = is_digits_ ? scopes_[1].body : Procedure::entry;
    procedure_.result = read(placement_.result, last);
    if (is_digits_) procedure_.digits = {slots_[scopes_[1].index], last, std::move(carried_)};
    return std::move(procedure_);
  }

 private:
  Slot add_slot(Type type, std::uint32_t depth, bool is_mutable = false) {
    procedure_.slots.push_back({type, depth, is_mutable});
    return static_cast<Slot>(procedure_.slots.size() - 1);
  }

  template <class Constant>
  Slot add_constant(Type type, const Constant& constant) {
    const Slot slot = add_slot(type, 0);
    procedure_.slots[slot].constant = constant;
    return slot;
  }

  BlockId add_block(Block block = {}) {
    procedure_.blocks.push_back(std::move(block));
    return static_cast<BlockId>(procedure_.blocks.size() - 1);
  }

  void append(BlockId block, Instruction instruction) {
    procedure_.blocks[block].push_back(std::move(instruction));
  }
  std::uint32_t depth_of(const Item& item) const { return scopes_[item.home].depth; }

  // The item's slot, made ready at the end of `block`.
  Slot read(ItemId id, BlockId block) {
    if (items_[id].lazy_in) append(block, Force{done_flags_[id], items_[id].block});
    return slots_[id];
  }

  void emit(ItemId id) {
    const Item& item = items_[id];
    if (item.lazy_in) {
      done_flags_[id] = add_slot(Type::nat, depth_of(item), true);
      append(*item.lazy_in, Copy{done_flags_[id], zero_});
    }
    slots_[id] = item.is_leaf() ? leaf_slot(item) : item.scope != 0 ? emit_loop(item) : emit_operation(item);
  }

  Slot leaf_slot(const Item& item) {
    if (item.node.is(Op::constant)) return add_constant(item.node.type(), item.node.value());
    if (item.node.is(Op::parameter)) return static_cast<Slot>(item.node.index());
    const Scope& scope = scopes_[item.home];
    return add_slot(item.node.type(), scopes_[scope.resumes_within.value_or(item.home)].depth - 1, true);
  }

  Slot emit_operation(const Item& item) {
    const Expr& node = item.node;
    if (node.is(Op::choose)) return emit_choice(item);
    std::vector<Slot> inputs;
    for (const ItemId input : item.inputs) inputs.push_back(read(input, item.block));
    const bool passes_on = item.is_alias || node.is(Op::after);
    if (passes_on && !item.lazy_in) return inputs.back();

    const Slot target = add_slot(node.type(), depth_of(item));
    const auto apply = [&](const runtime::Kernel& kernel, Slot first) {
      inputs.insert(inputs.begin(), first);
      append(item.block, Compute{target, Op::kernel, &kernel, std::move(inputs)});
    };
    if (passes_on) {
      append(item.block, Copy{target, inputs.back()});
    } else if (node.is(Op::component)) {
      emit_component(item, target);
    } else if (node.is(Op::call) && !is_worth_a_table(item)) {
      append(item.block, Call{target, node.function(), std::move(inputs)});
    } else if (node.function()) {
      apply(node.is(Op::call)     ? kernels::tabulated
            : node.is(Op::global) ? kernels::run_once
                                  : kernels::make_closure,
            add_constant(Type::object, node.function()));
    } else if (node.is(Op::isprime) && item.home != 0) {
      apply(kernels::sieved, zero_);
    } else {
      append(item.block,
             Compute{target, node.op(), node.is(Op::kernel) ? &node.kernel() : &kernel_of(node.op()),
                     std::move(inputs)});
    }
    return target;
  }

  // A call is likely to see its argument again if it is in a nested loop, counting one that may be around
  // this procedure, or if the argument wraps round.
  bool is_worth_a_table(const Item& call) const {
    const Expr& node = call.node;
    if (node.operands().size() != 1 || !node[0].is_integer() || !node.is_integer() ||
        !node.function().has(has_loop))
      return false;
    const bool may_be_called_often = !is_digits_ && procedure_.parameter_count != 0;
    return call.home != 0 && (depth_of(call) >= 2 || may_be_called_often || node[0].is(Op::remainder));
  }

  Slot emit_choice(const Item& item) {
    const Slot target = add_slot(item.node.type(), depth_of(item));
    for (const BlockId side : {0, 1})
      append(item.then + side, Copy{target, read(item.inputs[1 + side], item.then + side)});
    append(item.block, Branch{read(item.inputs[0], item.block), item.then, item.then + 1});
    return target;
  }

  // Whether the state is only set as the loop stops, as in `least`. Then its start, which may be far too
  // large for a word, need not enter the loop.
  bool is_set_on_exit(const Scope& scope, std::size_t position) const {
    const Item& next = items_[scope.next[position]];
    return next.node.is(Op::choose) && next.inputs[0] == scope.stop &&
           next.inputs[2] == scope.state[position] && next.use_count == 1 &&
           items_[scope.state[position]].use_count == 1;
  }

  bool is_search(const Scope& scope) const {
    for (std::size_t position = 0; position < scope.state.size(); ++position)
      if (!is_set_on_exit(scope, position) || items_[scope.next[position]].inputs[1] != scope.index)
        return false;
    return scope.stop.has_value();
  }

  void emit_component(const Item& item, Slot target) {
    const ItemId fold = item.inputs[0];
    const Scope& scope = scopes_[items_[fold].scope];
    const std::size_t position = item.node.index();
    const Copy from_state = {target, slots_[scope.state[position]]};
    if (!is_set_on_exit(scope, position)) return append(item.block, from_state);
    const Branch choice = {slots_[fold], add_block({from_state}),
                           add_block({Copy{target, slots_[scope.start[position]]}})};
    append(item.block, choice);
  }

  // A slot that the end of an iteration may swap with a state: the item's own, if no other takes it.
  Slot swappable(ItemId id, const Scope& scope, const std::vector<Slot>& taken) {
    const Slot slot = read(id, scope.body);
    const SlotInfo info = procedure_.slots[slot];
    if (info.depth == scope.depth && !info.is_mutable && std::ranges::count(taken, slot) == 0) return slot;
    const Slot copy = add_slot(info.type, scope.depth);
    append(scope.body, Copy{copy, slot});
    return copy;
  }

  // Gives a search's result, or a fold's record of whether it stopped.
  Slot emit_loop(const Item& item) {
    const Scope& scope = scopes_[item.scope];
    Repeat loop = {{}, slots_[scope.index], {},          {},
                   {}, scope.body,          scope.depth, scope.resumes_within.has_value()};
    Block start = {Copy{loop.index, zero_}};
    if (scope.count) loop.count = read(*scope.count, item.block);
    if (scope.stop) {
      loop.stop = add_slot(items_[*scope.stop].node.type(), procedure_.slots[loop.index].depth, true);
      start.push_back(Copy{*loop.stop, zero_});
      append(scope.body, Copy{*loop.stop, read(*scope.stop, scope.body)});
    }
    for (std::size_t position = 0; position < scope.state.size(); ++position) {
      loop.state.push_back(slots_[scope.state[position]]);
      const Slot first = read(scope.start[position], item.block);
      start.push_back(Copy{loop.state.back(), is_set_on_exit(scope, position) ? zero_ : first});
      loop.next.push_back(swappable(scope.next[position], scope, loop.next));
    }
    loop.is_search = is_search(scope);
    if (scope.resumes_within) {
      emit_resumption(item, loop, std::move(start));
    } else {
      for (Instruction& instruction : start) append(item.block, std::move(instruction));
    }
    emit_entry(item, loop);
    if (scope.count) return loop.stop.value_or(zero_);
    const Slot found = add_slot(Type::nat, depth_of(item));
    append(item.block, Compute{found, Op::monus, &kernel_of(Op::monus), {loop.index, one_}});
    return found;
  }

  Slot emit_less(const Item& item, BlockId block, Slot a, Slot b) {
    const Slot less = add_slot(Type::nat, depth_of(item));
    append(block, Compute{less, Op::less, &kernel_of(Op::less), {a, b}});
    return less;
  }

  // Starts afresh only on the first run, or when the count has fallen.
  void emit_resumption(const Item& item, const Repeat& loop, Block start) {
    const ScopeId outer = *scopes_[item.scope].resumes_within;
    const Slot started = add_slot(Type::nat, procedure_.slots[loop.index].depth, true);
    start.push_back(Copy{started, one_});
    const Branch on_fall = {emit_less(item, item.block, *loop.count, loop.index),
                            add_block({Copy{started, zero_}}), add_block(), false};
    append(item.block, on_fall);
    const Branch on_start = {started, add_block(), add_block(std::move(start)), true};
    append(item.block, on_start);
    if (!is_digits_ || outer != 1) return append(scopes_[outer].preheader, Copy{started, zero_});
    carried_.insert(carried_.end(), {started, loop.index});
    if (loop.stop) carried_.push_back(*loop.stop);
    carried_.insert(carried_.end(), loop.state.begin(), loop.state.end());
  }

  void emit_entry(const Item& item, const Repeat& loop) {
    const BlockId preheader = scopes_[item.scope].preheader;
    append(preheader, loop);
    Branch entry = {one_, preheader, add_block()};
    if (loop.resumes) entry.usual = true;
    if (loop.count) entry.condition = emit_less(item, item.block, loop.index, *loop.count);
    if (!loop.resumes || !loop.stop) return append(item.block, entry);
    append(item.block, Branch{*loop.stop, add_block(), add_block({entry})});
  }

  const Placement placement_;
  const std::vector<Item>& items_;
  const std::vector<Scope>& scopes_;
  std::vector<Slot> slots_;
  std::vector<Slot> done_flags_;
  std::vector<Slot> carried_;
  const bool is_digits_;
  Slot zero_ = 0;
  Slot one_ = 0;
  Procedure procedure_;
};

}  // namespace

Procedure schedule(const Function& function, Form form) { return Scheduler(function, form).run(); }

}  // namespace primrec::ir
