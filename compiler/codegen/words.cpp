#include <algorithm>
#include <cstddef>

#include "compiler/codegen/forms.h"
#include "compiler/codegen/word_survey.h"
#include "compiler/codegen/word_values.h"
#include "runtime/exact/native.h"
#include "runtime/exact/table.h"

namespace primrec::codegen {
namespace {

using ir::Op;
using llvm::Value;

// The control flow of a word copy. Whatever goes wrong, it leaves for the emitter's `failure` having changed
// nothing.
class WordForm {
 public:
  WordForm(Generator& generator, const ir::Procedure& procedure, const Region& region, const WordPlan& plan,
           llvm::Function& function, unsigned lanes)
      : out_(generator, function),
        values_(out_, procedure, plan, lanes),
        procedure_(procedure),
        region_(region),
        plan_(plan) {
    out_.keep_fuel_local();
  }

  void emit_function() {
    if (procedure_.polls) out_.poll();
    for (const auto& [slot, allowed] : plan_.inputs) {
      Value* argument = out_.function.getArg(1 + slot);
      values_.require_within(argument, Interval::below_power(63, ir::Type::integer), allowed);
      values_.write(slot, argument, true);
    }
    emit(region_.body);
    finish(values_.read_small(procedure_.result), out_.getInt64(runtime::word_declined));
  }

  void emit_chunk() {
    frame_ = out_.function.getArg(1);
    Value *from = out_.function.getArg(2), *to = out_.function.getArg(3);
    out_.require(covers(to));
    for (const auto& [slot, allowed] : plan_.inputs) {
      Value *word = out_.load_word(out_.word_at(frame_, slot)), *integer = out_.CreateAShr(word, 1);
      out_.require(
          out_.CreateAnd(out_.is_small(word), values_.is_within(integer, Interval::small(), allowed)));
      values_.write(slot, integer, true);
    }
    if (region_.loop) {
      values_.write(*region_.index, from);
      emit_iterations(*region_.loop, to);
    } else {
      emit_digits(from, to);
    }
    for (const Slot slot : plan_.outputs) write_back(slot);
    finish(out_.getTrue(), out_.getFalse());
  }

 private:
  // Steps since the last poll go uncounted if the copy declines, since the general code takes them again.
  void finish(Value* result, Value* declined) {
    out_.store_fuel();
    out_.CreateRet(result);
    out_.SetInsertPoint(out_.failure);
    out_.CreateRet(declined);
    out_.finish();
  }

  // Whether the plan allows for every index below `end`.
  Value* covers(Value* end) {
    return out_.CreateICmpULE(end,
                              WordValues::number(end->getType(), values_.range(*region_.index).high + 1));
  }

  // The guard has seen that the frame holds a small value there, so nothing is to be freed.
  void write_back(Slot slot) {
    Value* address = out_.word_at(frame_, slot);
    out_.mostly(
        values_.is_within(values_.read(slot), values_.range(slot), Interval::small()),
        [&] { out_.CreateStore(out_.CreateShl(values_.read_word(slot), 1), address); },
        [&] {
          Value* high = out_.CreateTrunc(out_.CreateAShr(values_.read(slot, out_.getInt128Ty()), 64),
                                         out_.getInt64Ty());
          out_.call_runtime("primrec_store_integer", out_.getVoidTy(),
                            {out_.context, address, values_.read_word(slot), high});
        });
  }

  void emit_digits(Value* from, Value* to) {
    Value* count = out_.CreateSub(to, from);
    if (values_.lanes > 1)
      out_.require(covers(out_.CreateAdd(
          from, out_.CreateAnd(out_.CreateAdd(count, out_.getInt64(63)), ~std::uint64_t{63}))));
    Value* done = out_.add_variable(out_.getInt64Ty());
    out_.CreateStore(out_.getInt64(0), done);
    out_.do_while([&] {
      Value *offset = out_.load_word(done), *first = out_.CreateNUWAdd(from, offset);
      Value* next = out_.CreateNUWAdd(offset, out_.getInt64(values_.lanes > 1 ? values_.lanes : 64));
      // The digits up to `next` fill the bytes below the top of the first word.
      Value* bytes = out_.CreateSub(out_.getInt64(8), out_.CreateLShr(next, 3));
      Value *plus = out_.CreateGEP(out_.getInt8Ty(), out_.function.getArg(4), bytes),
            *minus = out_.CreateGEP(out_.getInt8Ty(), out_.function.getArg(5), bytes);
      values_.lanes > 1 ? emit_digit_vector(first, plus, minus)
                        : emit_digit_word(first, out_.CreateSub(count, offset), plus, minus);
      out_.CreateStore(next, done);
      return out_.CreateICmpULT(next, count);
    });
    out_.charge(count);
  }

  // The lanes hold the digits last first, so a comparison's mask is a piece of a plane as it stands.
  void emit_digit_vector(Value* first, Value* plus, Value* minus) {
    llvm::Type* element = out_.getIntNTy(values_.held(*region_.index).width);
    std::vector<llvm::Constant*> offsets;
    for (unsigned lane = values_.lanes; lane-- > 0;) offsets.push_back(llvm::ConstantInt::get(element, lane));
    Value* firsts = out_.CreateVectorSplat(values_.lanes, out_.CreateTrunc(first, element));
    values_.write(*region_.index, out_.CreateAdd(firsts, llvm::ConstantVector::get(offsets)));
    emit(region_.body);
    Value* digits = values_.read(procedure_.result,
                                 values_.type_like(*region_.index, values_.held(procedure_.result).width));
    Value* one = llvm::ConstantInt::get(digits->getType(), 1);
    llvm::Type* piece = out_.getIntNTy(values_.lanes);
    out_.CreateStore(out_.CreateBitCast(out_.CreateICmpEQ(digits, one), piece), plus);
    out_.CreateStore(out_.CreateBitCast(out_.CreateICmpUGT(digits, one), piece), minus);
  }

  void emit_digit_word(Value* first, Value* left, Value* plus, Value* minus) {
    Value* count = out_.CreateBinaryIntrinsic(llvm::Intrinsic::umin, left, out_.getInt64(64));
    Value *done = out_.add_variable(out_.getInt64Ty()), *ones = out_.add_variable(out_.getInt64Ty()),
          *others = out_.add_variable(out_.getInt64Ty());
    for (Value* variable : {done, ones, others}) out_.CreateStore(out_.getInt64(0), variable);
    out_.do_while([&] {
      Value *offset = out_.load_word(done), *next = out_.CreateNUWAdd(offset, out_.getInt64(1));
      values_.write(*region_.index, out_.CreateNUWAdd(first, offset));
      emit(region_.body);
      Value* digit = values_.read(procedure_.result);
      out_.push_digit(ones, others, digit, llvm::ConstantInt::get(digit->getType(), 1));
      out_.CreateStore(next, done);
      return out_.CreateICmpULT(next, count);
    });
    Value* unused = out_.CreateSub(out_.getInt64(64), count);
    out_.CreateStore(out_.CreateShl(out_.load_word(ones), unused), plus);
    out_.CreateStore(out_.CreateShl(out_.load_word(others), unused), minus);
  }

  void emit(ir::BlockId block) {
    for (const ir::Instruction& instruction : procedure_.blocks[block])
      std::visit([&](const auto& specific) { emit(specific); }, instruction);
  }

  void emit(const ir::Compute& compute) {
    if (!calls_kernel(compute, plan_.slots)) return emit_word_arithmetic(values_, compute);
    if (compute.kernel == &runtime::kernels::tabulated || compute.kernel == &runtime::kernels::sieved)
      return emit_look_up(compute);
    // The general code would compute a large result again, so decline before paying for one.
    const auto at_most = [&](std::size_t position, int most) {
      return values_.is_within(values_.read(compute.operands[position]),
                               values_.range(compute.operands[position]), {-most, most});
    };
    if (compute.op == Op::factorial) out_.require(at_most(0, 20));
    if (compute.op == Op::power) out_.require(out_.CreateOr(at_most(0, 1), at_most(1, 62)));
    if (compute.op == Op::binomial) out_.require(out_.CreateOr(at_most(0, 1000), at_most(1, 62)));
    emit_kernel(compute);
  }

  Value* address_at_hand(Slot slot) {
    const ir::SlotInfo& info = procedure_.slots[slot];
    return info.constant.index() != 0 ? out_.generator.address_of_constant(info) : out_.word_at(frame_, slot);
  }

  void write_answer(Slot target, FunctionRef<Value*()> call) {
    Value* answer = out_.sharing_fuel(call);
    out_.require(out_.CreateICmpNE(answer, out_.getInt64(runtime::word_declined)));
    values_.write(target, answer, true);
  }

  void emit_kernel(const ir::Compute& compute) {
    std::vector<Value*> words;
    for (const Slot operand : compute.operands)
      words.push_back(is_integer(procedure_, operand) ? out_.CreateShl(values_.read_small(operand), 1)
                                                      : out_.load_word(address_at_hand(operand)));
    write_answer(compute.target, [&] {
      return out_.call_runtime("primrec_apply_to_words", out_.getInt64Ty(),
                               {out_.context, out_.generator.address_of(*compute.kernel), out_.pack(words),
                                out_.getInt64(words.size())});
    });
  }

  struct Table {
    Value* view;
    Value* entries;
    Value* limit;  // a variable, read again after each miss
  };

  void read_limit(const Table& table) {
    llvm::LoadInst* limit = out_.CreateLoad(out_.getInt64Ty(), table.view);
    limit->setAtomic(llvm::AtomicOrdering::Acquire);
    out_.CreateStore(limit, table.limit);
  }

  const Table& table_of(Slot code) {
    Table& table = tables_[code];
    if (table.view) return table;
    table.limit = out_.add_variable(out_.getInt64Ty());
    table.entries = out_.on_entry([&] {
      table.view = out_.call_runtime("primrec_table", out_.getPtrTy(), {out_.context, address_at_hand(code)});
      read_limit(table);
      return out_.CreateLoad(out_.getPtrTy(), out_.CreateConstGEP1_64(out_.getInt8Ty(), table.view,
                                                                      offsetof(runtime::TableView, entries)));
    });
    return table;
  }

  void emit_look_up(const ir::Compute& compute) {
    const Table& table = table_of(compute.operands[0]);
    Value* argument = values_.read_small(compute.operands[1]);
    const auto miss = [&] {
      emit_kernel(compute);
      read_limit(table);
    };
    const auto read_bit = [&] {
      Value* word =
          out_.load_word(out_.CreateGEP(out_.getInt64Ty(), table.entries, out_.CreateLShr(argument, 6)));
      values_.write(compute.target, out_.CreateAnd(out_.CreateLShr(word, out_.CreateAnd(argument, 63)), 1));
    };
    const auto read_byte = [&] {
      llvm::LoadInst* entry =
          out_.CreateLoad(out_.getInt8Ty(), out_.CreateGEP(out_.getInt8Ty(), table.entries, argument));
      entry->setAtomic(llvm::AtomicOrdering::Unordered);
      out_.mostly(
          out_.CreateIsNotNull(entry),
          [&] { values_.write(compute.target, out_.CreateSub(entry, out_.getInt8(1))); }, miss);
    };
    out_.mostly(
        out_.CreateICmpULT(argument, out_.load_word(table.limit)),
        [&] { compute.kernel == &runtime::kernels::sieved ? read_bit() : read_byte(); }, miss);
  }

  void emit(const ir::Call& call) {
    std::vector<Value*> arguments = {out_.context};
    for (const Slot argument : call.arguments) arguments.push_back(values_.read_small(argument));
    write_answer(call.target,
                 [&] { return out_.CreateCall(out_.generator.on_words(call.callee), arguments); });
  }

  void assign(Slot target, Slot source, bool is_proved = false) {
    Value* value = values_.read(source);
    if (!is_proved) values_.require_within(value, values_.range(source), values_.range(target));
    values_.write(target, value, values_.range(source).is_signed());
  }

  void emit(const ir::Copy& copy) { assign(copy.target, copy.source); }

  void emit(const ir::Branch& branch) {
    if (const auto taken = only_branch(procedure_, branch, plan_.slots)) return emit(*taken);
    Value* condition = out_.CreateIsNotNull(values_.read(branch.condition));
    const auto then = [&] { emit(branch.then); };
    const auto otherwise = [&] { emit(branch.otherwise); };
    if (!condition->getType()->isVectorTy())
      return branch.is_likely ? out_.mostly(condition, then, otherwise)
                              : out_.if_then(condition, then, otherwise);
    // Nothing in a vector copy can fail, so every lane may take both branches.
    const Slot target = *chosen_slot(procedure_, branch);
    emit(branch.then);
    Value* first = values_.read(target);
    emit(branch.otherwise);
    values_.write(target, out_.CreateSelect(condition, first, values_.read(target)));
  }

  void emit(const ir::Force& force) {
    Value* is_done = out_.CreateIsNotNull(values_.read(force.done));
    if (is_outer(procedure_, region_, force.done)) return out_.require(is_done);
    out_.if_then(
        is_done, [] {},
        [&] {
          emit(force.block);
          values_.write(force.done, out_.getTrue());
        });
  }

  Value* goes_on(const ir::Repeat& loop, Value* end) {
    Value* index = values_.read(loop.index);
    Value* has_more = out_.CreateICmpULT(index, out_.CreateTrunc(end, index->getType()));
    return loop.stop ? out_.CreateAnd(has_more, out_.CreateIsNull(values_.read(*loop.stop))) : has_more;
  }

  void emit(const ir::Repeat& loop) {
    Value* end = out_.getInt64(runtime::small_max);
    if (loop.count) {
      Value* fits =
          values_.is_within(values_.read(*loop.count), values_.range(*loop.count), Interval::small());
      end = out_.CreateSelect(fits, values_.read_word(*loop.count), end);
    }
    if (!loop.resumes || !is_innermost(loop)) return emit_chunks(loop, end);
    // Most runs of a loop that resumes are one step.
    emit_iteration(loop);
    out_.charge(out_.getInt64(1));
    out_.mostly(out_.CreateNot(goes_on(loop, end)), [] {}, [&] { emit_chunks(loop, end); });
  }

  bool is_innermost(const ir::Repeat& loop) const {
    return std::ranges::none_of(
        plan_.slots, [&](const auto& slot) { return procedure_.slots[slot.first].depth > loop.depth; });
  }

  void emit_chunks(const ir::Repeat& loop, Value* end) {
    if (values_.range(loop.index).high < chunk_length) return emit_iterations(loop, end);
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

  void emit_iteration(const ir::Repeat& loop) {
    emit(loop.body);
    for (std::size_t position = 0; const Slot state : loop.state)
      assign(state, loop.next[position++], plan_.bounded_states.contains(state));
    Value* index = values_.read(loop.index);
    values_.write(loop.index, out_.CreateNUWAdd(index, llvm::ConstantInt::get(index->getType(), 1)));
  }

  // At least one.
  void emit_iterations(const ir::Repeat& loop, Value* end) {
    Value* first = values_.read_word(loop.index);
    out_.do_while([&] {
      emit_iteration(loop);
      return goes_on(loop, end);
    });
    out_.charge(
        out_.CreateMul(out_.CreateSub(values_.read_word(loop.index), first), out_.getInt64(values_.lanes)));
  }

  Emitter out_;
  WordValues values_;
  const ir::Procedure& procedure_;
  const Region& region_;
  const WordPlan& plan_;
  Value* frame_ = nullptr;
  std::map<Slot, Table> tables_;
};

unsigned lanes_for(const WordPlan& plan) {
  if (!plan.is_vectorisable) return 1;
  const bool is_wide = std::ranges::any_of(
      plan.slots, [](const auto& slot) { return slot.second.varying && slot.second.width > 32; });
  return is_wide ? 32 : 64;
}

}  // namespace

void emit_word_function(Generator& generator, const ir::Procedure& procedure, const WordPlan& plan,
                        llvm::Function& target) {
  const Region whole;
  WordForm(generator, procedure, whole, plan, target, 1).emit_function();
}

std::vector<llvm::Function*> emit_word_chunks(Generator& generator, const ir::Procedure& procedure,
                                              const Region& region, bool is_fallback) {
  const std::string name = region.loop ? "loop" : "digits";
  llvm::LLVMContext& llvm = generator.module().getContext();
  llvm::Type *pointer = llvm::PointerType::get(llvm, 0), *word = llvm::Type::getInt64Ty(llvm);
  std::vector<llvm::Function*> copies;
  const auto emit = [&](const WordPlan& plan, const char* tier) {
    copies.push_back(generator.add_function(name + tier, llvm::Type::getInt1Ty(llvm),
                                            {pointer, pointer, word, word, pointer, pointer}));
    copies.back()->addFnAttr(llvm::Attribute::NoInline);
    WordForm(generator, procedure, region, plan, *copies.back(), lanes_for(plan)).emit_chunk();
  };
  const auto full = generator.plan(procedure, region, Tier::full);
  if (!full) return copies;
  const bool may_gain = !is_fallback && (full->has_slow_words || full->is_vectorisable);
  const auto narrow = may_gain ? generator.plan(procedure, region, Tier::narrow) : std::nullopt;
  if (narrow && narrow->slots != full->slots) {
    emit(*narrow, ".narrow");
    if (!region.loop && generator.is_hopeful()) return copies;
  }
  emit(*full, ".words");
  return copies;
}

}  // namespace primrec::codegen
