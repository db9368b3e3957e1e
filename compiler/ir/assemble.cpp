#include <unordered_map>

#include "compiler/ir/bytecode.h"
#include "runtime/support/stack.h"

namespace primrec::ir {

class Bytecode::Assembler {
 public:
  Assembler(Bytecode& code, const Procedure& procedure, Linker link)
      : code_(code), procedure_(procedure), link_(link) {}

  // Gives the position of the block's first step.
  std::uint32_t routine(BlockId block, Step last) {
    const std::uint32_t start = here();
    emit(block);
    add(last);
    return start;
  }

  void emit_forced_blocks() {
    std::unordered_map<BlockId, std::uint32_t> starts;
    while (!forces_.empty()) {
      const auto [position, force] = forces_.back();
      forces_.pop_back();
      if (!starts.contains(force.block))
        starts[force.block] = routine(force.block, {Opcode::leave, 0, force.done});
      code_.steps_[position].target = starts[force.block];
    }
  }

 private:
  std::uint32_t here() const { return static_cast<std::uint32_t>(code_.steps_.size()); }
  std::uint32_t add(Step step) {
    code_.steps_.push_back(step);
    return here() - 1;
  }
  void land(std::uint32_t jump) { code_.steps_[jump].target = here(); }

  void add_with_list(Step step, const std::vector<Slot>& list) {
    step.a = static_cast<std::uint32_t>(code_.operands_.size());
    step.b = static_cast<std::uint32_t>(list.size());
    code_.operands_.insert(code_.operands_.end(), list.begin(), list.end());
    add(step);
  }

  static Opcode opcode_of(Op op) {
    switch (op) {
      case Op::add: return Opcode::add;
      case Op::subtract: return Opcode::subtract;
      case Op::multiply: return Opcode::multiply;
      case Op::quotient: return Opcode::quotient;
      case Op::remainder: return Opcode::remainder;
      case Op::monus: return Opcode::monus;
      case Op::less: return Opcode::less;
      case Op::equal: return Opcode::equal;
      default: return Opcode::kernel;
    }
  }

  void emit(BlockId block) {
    with_stack([&] {
      for (const Instruction& instruction : procedure_.blocks[block])
        std::visit([&](const auto& specific) { emit(specific); }, instruction);
    });
  }

  void emit(const Compute& compute) {
    const Opcode opcode = opcode_of(compute.op);
    if (opcode == Opcode::kernel)
      return add_with_list({opcode, compute.target, 0, 0, compute.kernel}, compute.operands);
    add({opcode, compute.target, compute.operands[0], compute.operands[1], compute.kernel});
  }

  void emit(const Call& call) {
    std::vector<Slot> list = {static_cast<Slot>(code_.initial_.size())};
    code_.initial_.emplace_back(link_(call.callee));
    list.insert(list.end(), call.arguments.begin(), call.arguments.end());
    add_with_list({Opcode::call, call.target}, list);
  }

  void emit(const Copy& copy) { add({Opcode::copy, copy.target, copy.source}); }

  void emit(const Branch& branch) {
    std::uint32_t skip = add({Opcode::jump_if_zero, 0, branch.condition});
    emit(branch.then);
    if (!procedure_.blocks[branch.otherwise].empty()) {
      const std::uint32_t over = add({Opcode::jump});
      land(std::exchange(skip, over));
      emit(branch.otherwise);
    }
    land(skip);
  }

  // Entered only when there is an iteration to run.
  void emit(const Repeat& loop) {
    const std::uint32_t top = here();
    emit(loop.body);
    for (std::size_t position = 0; position < loop.state.size(); ++position)
      add({Opcode::swap, loop.state[position], loop.next[position]});
    if (loop.stop) {
      const std::uint32_t go_on = add({Opcode::jump_if_zero, 0, *loop.stop});
      // The last iteration counts too, and goes past the step that would loop.
      add({Opcode::iterate_for_ever, go_on + 3, loop.index});
      land(go_on);
    }
    add({loop.count ? Opcode::iterate : Opcode::iterate_for_ever, top, loop.index, loop.count.value_or(0)});
  }

  void emit(const Force& force) { forces_.emplace_back(add({Opcode::enter, 0, force.done}), force); }

  Bytecode& code_;
  const Procedure& procedure_;
  Linker link_;
  std::vector<std::pair<std::uint32_t, Force>> forces_;
};

Bytecode::Bytecode(const Procedure& procedure, Linker link)
    : result_(procedure.result), polls_(procedure.polls) {
  initial_.reserve(procedure.slots.size());
  for (const SlotInfo& slot : procedure.slots)
    initial_.push_back(std::visit(
        Overloaded{[](std::monostate) { return Value(); }, [](const Value& number) { return number; },
                   [&](const Function& function) { return Value(link(function)); }},
        slot.constant));
  Assembler assembler(*this, procedure, link);
  assembler.routine(Procedure::entry, {Opcode::finish});
  if (procedure.digits) {
    digit_start_ = assembler.routine(procedure.digits->body, {Opcode::finish});
    digit_index_ = procedure.digits->index;
    carried_ = procedure.digits->carried;
  }
  assembler.emit_forced_blocks();
}

}  // namespace primrec::ir
