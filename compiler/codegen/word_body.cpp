#include "compiler/codegen/word_body.h"

#include <algorithm>

#include "compiler/codegen/word_probe.h"
#include "compiler/codegen/word_survey.h"

namespace primrec::codegen {

using llvm::Value;

namespace {

// Whether the branch only chooses between values that take a few instructions, none of which can fail.
// Computing both then costs less than a wrong prediction.
bool is_cheap_choice(const WordValues& values, const ir::Branch& branch, int& budget) {
  const auto is_cheap = ir::Overloaded{
      [&](const ir::Compute& compute) {
        const bool divides = compute.op == ir::Op::quotient || compute.op == ir::Op::remainder;
        const bool is_simple =
            divides ? values.range(compute.operands[1]).log2_if_power() >= 0
                    : compute.op >= ir::Op::add && compute.op <= ir::Op::sign && compute.op != ir::Op::power;
        return is_simple && !values.held(compute.target).checked && --budget >= 0;
      },
      [&](const ir::Copy& copy) { return !values.procedure.slots[copy.target].is_mutable; },
      [&](const ir::Branch& inner) { return --budget >= 0 && is_cheap_choice(values, inner, budget); },
      [](const auto& /*other*/) { return false; }};
  const auto is_all_cheap = [&](ir::BlockId block) {
    return std::ranges::all_of(values.procedure.blocks[block], [&](const ir::Instruction& instruction) {
      return std::visit(is_cheap, instruction);
    });
  };
  if (const auto taken = only_branch(values.procedure, branch, values.plan.slots))
    return is_all_cheap(*taken);
  return chosen_slot(values.procedure, branch) && is_all_cheap(branch.then) && is_all_cheap(branch.otherwise);
}

}  // namespace

void WordBody::emit(ir::BlockId block) {
  for (const ir::Instruction& instruction : values_.procedure.blocks[block])
    std::visit([&](const auto& specific) { emit(specific); }, instruction);
}

void WordBody::emit_for(Value* needed_lanes, ir::BlockId block) {
  Value* outer = needed_lanes_;
  needed_lanes_ = outer ? out_.CreateAnd(outer, needed_lanes) : needed_lanes;
  emit(block);
  needed_lanes_ = outer;
}

void WordBody::emit(const ir::Compute& compute) {
  calls_kernel(compute, values_.plan.slots) ? calls_.emit(values_, compute)
                                            : emit_word_arithmetic(values_, compute);
}

void WordBody::assign(Slot target, Slot source, bool is_proved) {
  Value* value = values_.read(source);
  if (!is_proved) values_.require_within(value, values_.range(source), values_.range(target));
  values_.write(target, value, values_.range(source).is_signed());
}

void WordBody::emit(const ir::Branch& branch) {
  if (const auto taken = only_branch(values_.procedure, branch, values_.plan.slots)) return emit(*taken);
  Value* condition = out_.CreateIsNotNull(values_.read(branch.condition));
  if (branch.usual) {
    Value* is_usual = *branch.usual ? condition : out_.CreateNot(condition);
    const auto usual = [&] { emit(*branch.usual ? branch.then : branch.otherwise); };
    const auto rare = [&] { emit(*branch.usual ? branch.otherwise : branch.then); };
    if (!values_.plan.is_steady) return out_.mostly(is_usual, usual, rare);
    out_.require(is_usual);
    return usual();
  }
  const bool is_in_lanes = condition->getType()->isVectorTy();
  const auto then = [&] { is_in_lanes ? emit_for(condition, branch.then) : emit(branch.then); };
  const auto otherwise = [&] {
    is_in_lanes ? emit_for(out_.CreateNot(condition), branch.otherwise) : emit(branch.otherwise);
  };
  if (int budget = 4; !is_in_lanes && !is_cheap_choice(values_, branch, budget))
    return out_.if_then(condition, then, otherwise);
  // Nothing in either branch can fail, so both may run.
  then();
  const auto target = chosen_slot(values_.procedure, branch);
  if (!target) return;
  Value* first = values_.read(*target);
  otherwise();
  values_.write(*target, out_.CreateSelect(condition, first, values_.read(*target)));
}

void WordBody::emit(const ir::Force& force) {
  Value* is_done = out_.CreateIsNotNull(values_.read(force.done));
  if (is_outer(values_.procedure, region_, force.done)) return out_.require(is_done);
  out_.if_then(
      is_done, [] {},
      [&] {
        emit(force.block);
        values_.write(force.done, out_.getTrue());
      });
}

Value* WordBody::goes_on(const ir::Repeat& loop, Value* end) {
  Value* index = values_.read(loop.index);
  Value* has_more = out_.CreateICmpULT(index, out_.CreateTrunc(end, index->getType()));
  return loop.stop ? out_.CreateAnd(has_more, out_.CreateIsNull(values_.read(*loop.stop))) : has_more;
}

void WordBody::emit(const ir::Repeat& loop) {
  if (values_.plan.masked_loops.contains(loop.index)) return emit_masked(loop);
  Value* end = out_.getInt64(runtime::small_max);
  if (loop.count) {
    Value* fits = values_.is_within(values_.read(*loop.count), values_.range(*loop.count), Interval::small());
    end = out_.CreateSelect(fits, values_.read_word(*loop.count), end);
  }
  if (!loop.resumes || !is_innermost(loop)) return emit_chunks(loop, end);
  // Most runs of a loop that resumes are one step.
  emit_iteration(loop);
  if (values_.plan.is_steady && std::ranges::count(values_.procedure.digits->carried, loop.index) != 0) {
    out_.spend(out_.getInt64(1));
    return out_.require(out_.CreateNot(goes_on(loop, end)));
  }
  out_.charge(out_.getInt64(1));
  out_.mostly(out_.CreateNot(goes_on(loop, end)), [] {}, [&] { emit_chunks(loop, end); });
}

bool WordBody::is_innermost(const ir::Repeat& loop) const {
  return std::ranges::none_of(values_.plan.slots, [&](const auto& slot) {
    return values_.procedure.slots[slot.first].depth > loop.depth;
  });
}

void WordBody::emit_chunks(const ir::Repeat& loop, Value* end) {
  if (values_.range(loop.index).high < chunk_length) return emit_iterations(loop, end);
  if (emit_probed(loop, end)) return;
  out_.do_while([&] {
    // A loop that may stop is often short, and then setting up a chunk costs more than counting each step.
    if (loop.stop) {
      out_.charge(out_.getInt64(1));
      emit_iteration(loop);
      return goes_on(loop, end);
    }
    Value* chunk_end = out_.CreateAdd(values_.read_word(loop.index), out_.getInt64(chunk_length));
    emit_iterations(loop, out_.CreateBinaryIntrinsic(llvm::Intrinsic::umin, end, chunk_end));
    return goes_on(loop, end);
  });
}

void WordBody::emit_iteration(const ir::Repeat& loop) {
  emit(loop.body);
  for (std::size_t position = 0; const Slot state : loop.state)
    assign(state, loop.next[position++], values_.plan.bounded_states.contains(state));
  Value* index = values_.read(loop.index);
  values_.write(loop.index, out_.CreateNUWAdd(index, llvm::ConstantInt::get(index->getType(), 1)));
}

void WordBody::emit_iterations(const ir::Repeat& loop, Value* end) {
  if (emit_probed(loop, end)) return;
  Value* first = values_.read_word(loop.index);
  out_.do_while([&] {
    emit_iteration(loop);
    return goes_on(loop, end);
  });
  out_.charge(
      out_.CreateMul(out_.CreateSub(values_.read_word(loop.index), first), out_.getInt64(values_.lanes)));
}

// The lanes share the index. One that has left the loop keeps its state.
void WordBody::emit_masked(const ir::Repeat& loop) {
  Value *outer = needed_lanes_, *running = out_.add_variable(values_.lanes_of(1));
  std::vector<Slot> kept = loop.state;
  if (loop.stop) kept.push_back(*loop.stop);
  out_.CreateStore(outer, running);
  out_.do_while([&] {
    needed_lanes_ = out_.CreateLoad(values_.lanes_of(1), running);
    Value* steps = out_.CreateUnaryIntrinsic(llvm::Intrinsic::ctpop, values_.mask(needed_lanes_));
    out_.charge(out_.CreateZExt(steps, out_.getInt64Ty()));
    std::vector<Value*> before;
    for (const Slot slot : kept) before.push_back(values_.read(slot));
    emit_iteration(loop);
    for (std::size_t position = 0; const Slot slot : kept)
      values_.write(slot, out_.CreateSelect(needed_lanes_, values_.read(slot), before[position++]));

    llvm::Type* type =
        values_.lanes_of(std::max(values_.held(loop.index).width, values_.held(*loop.count).width));
    Value* goes_on = out_.CreateAnd(
        needed_lanes_, out_.CreateICmpULT(values_.read(loop.index, type), values_.read(*loop.count, type)));
    if (loop.stop) goes_on = out_.CreateAnd(goes_on, out_.CreateIsNull(values_.read(*loop.stop)));
    out_.CreateStore(goes_on, running);
    return out_.CreateIsNotNull(values_.mask(goes_on));
  });
  needed_lanes_ = outer;
}

// False if the loop has no probe.
bool WordBody::emit_probed(const ir::Repeat& loop, Value* end) {
  const auto probe = plan_probe(values_, loop);
  if (!probe) return false;
  out_.do_while([&] {
    Value* steps = out_.add_variable(out_.getInt64Ty());
    out_.attempt([&] { out_.CreateStore(emit_probe(values_, calls_, *probe, end), steps); },
                 [&] {
                   emit_iteration(loop);
                   out_.CreateStore(out_.getInt64(1), steps);
                 });
    out_.charge(out_.load_word(steps));
    return goes_on(loop, end);
  });
  return true;
}

}  // namespace primrec::codegen
