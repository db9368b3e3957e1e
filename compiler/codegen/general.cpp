#include <cstddef>

#include "compiler/codegen/emitter.h"
#include "compiler/codegen/forms.h"
#include "runtime/exact/closure.h"
#include "runtime/support/stack.h"

namespace primrec::codegen {
namespace {

using ir::Op;
using llvm::Value;

// Every slot is a runtime::Value in one array, which the runtime updates in place and frees in one call.
class GeneralForm {
 public:
  // A forced block is a function of its own, on its caller's frame; `forced` holds those of one procedure.
  using Forced = std::map<ir::BlockId, llvm::Function*>;

  GeneralForm(Generator& generator, const ir::Procedure& procedure, llvm::Function& function, Forced& forced)
      : out_(generator, function), procedure_(procedure), forced_(forced) {}

  void emit_entry() {
    Value* arguments = out_.function.getArg(1);
    const std::size_t count = procedure_.slots.size(), borrowed = procedure_.parameter_count;
    frame_ = out_.add_variable(out_.getInt64Ty(), count);
    out_.CreateMemSet(frame_, out_.getInt8(0), count * sizeof(runtime::Word), llvm::Align(8));
    for (Slot slot = 0; slot < borrowed; ++slot)
      out_.CreateStore(out_.load_word(out_.word_at(arguments, slot)), address(slot));
    if (procedure_.polls) out_.poll();
    if (procedure_.digits) {
      emit_digits(*procedure_.digits, out_.function.getArg(2), out_.function.getArg(3));
    } else {
      emit(ir::Procedure::entry);
      copy(out_.function.getArg(2), procedure_.result);
    }
    // Code that word copies stand in for is not worth optimising, nor is a large program's code outside
    // loops.
    constexpr std::size_t many_functions = 100;
    const bool is_cold = has_word_copies_ || out_.generator.function_count() > many_functions;
    if (is_cold && !has_bare_loop_) out_.function.addFnAttr(llvm::Attribute::OptimizeNone);
    emit_exits([&] {
      out_.call_runtime("primrec_release", out_.getVoidTy(),
                        {address(borrowed), out_.getInt64(count - borrowed)});
    });
  }

 private:
  void emit_forced(ir::BlockId block) {
    frame_ = out_.function.getArg(1);
    emit(block);
    emit_exits([] {});
  }

  void emit_exits(FunctionRef<void()> clean_up) {
    clean_up();
    out_.CreateRet(out_.getTrue());
    out_.SetInsertPoint(out_.failure);
    clean_up();
    out_.CreateRet(out_.getFalse());
    out_.finish();
  }

  Value* address(Slot slot) { return out_.word_at(frame_, slot); }

  Value* source_address(Slot slot) {
    const ir::SlotInfo& info = procedure_.slots[slot];
    return info.constant.index() == 0 ? address(slot) : out_.generator.address_of_constant(info);
  }

  Value* read(Slot slot) {
    const ir::Value* number = procedure_.number(slot);
    return number && number->is_small() ? out_.getInt64(number->word())
                                        : out_.load_word(source_address(slot));
  }

  Value* pack(const std::vector<Slot>& slots) {
    std::vector<Value*> words;
    for (const Slot slot : slots) words.push_back(read(slot));
    return out_.pack(words);
  }

  void copy(Value* target, Value* word) {
    out_.mostly(
        out_.is_small(out_.CreateOr(word, out_.load_word(target))), [&] { out_.CreateStore(word, target); },
        [&] { out_.call_runtime("primrec_copy", out_.getVoidTy(), {target, out_.pack({word})}); });
  }
  void copy(Value* target, Slot source) { copy(target, read(source)); }

  void emit(ir::BlockId block) {
    with_stack([&] {
      for (const ir::Instruction& instruction : procedure_.blocks[block])
        std::visit([&](const auto& specific) { emit(specific); }, instruction);
    });
  }

  struct Inline {
    Value* result;
    Value* is_right;
  };

  // On two words, each twice its integer.
  std::optional<Inline> on_small(Op op, Value* a, Value* b) {
    const auto checked = [&](llvm::Intrinsic::ID operation, Value* first) {
      Value* pair = out_.CreateBinaryIntrinsic(operation, first, b);
      return Inline{out_.CreateExtractValue(pair, 0), out_.CreateNot(out_.CreateExtractValue(pair, 1))};
    };
    const auto truth = [&](Value* bit) {
      return Inline{out_.CreateShl(out_.CreateZExt(bit, a->getType()), 1), out_.getTrue()};
    };
    const auto larger = [&] { return out_.CreateBinaryIntrinsic(llvm::Intrinsic::smax, a, b); };
    switch (op) {
      case Op::add: return checked(llvm::Intrinsic::sadd_with_overflow, a);
      case Op::subtract: return checked(llvm::Intrinsic::ssub_with_overflow, a);
      case Op::multiply: return checked(llvm::Intrinsic::smul_with_overflow, out_.CreateAShr(a, 1));
      case Op::monus: return checked(llvm::Intrinsic::ssub_with_overflow, larger());
      case Op::maximum: return Inline{larger(), out_.getTrue()};
      case Op::minimum:
        return Inline{out_.CreateBinaryIntrinsic(llvm::Intrinsic::smin, a, b), out_.getTrue()};
      case Op::less: return truth(out_.CreateICmpSLT(a, b));
      case Op::equal: return truth(out_.CreateICmpEQ(a, b));
      case Op::quotient:
      case Op::remainder: {
        Value* is_natural =
            out_.CreateAnd(out_.CreateICmpSGE(a, out_.getInt64(0)), out_.CreateICmpSGT(b, out_.getInt64(0)));
        Value* divisor = out_.CreateBinaryIntrinsic(llvm::Intrinsic::umax, b, out_.getInt64(1));
        return Inline{op == Op::remainder ? out_.CreateURem(a, divisor)
                                          : out_.CreateShl(out_.CreateUDiv(a, divisor), 1),
                      is_natural};
      }
      default: return std::nullopt;
    }
  }

  void emit(const ir::Compute& compute) {
    const auto apply = [&] {
      out_.require(
          out_.call_runtime("primrec_apply", out_.getInt1Ty(),
                            {out_.context, out_.generator.address_of(*compute.kernel), pack(compute.operands),
                             out_.getInt64(compute.operands.size()), address(compute.target)}));
    };
    // Code that runs once a call gains little from inline arithmetic, which takes long to compile.
    constexpr int most_inline_outside_loops = 32;
    const bool is_in_loop = procedure_.slots[compute.target].depth > 0;
    if (compute.operands.size() != 2 || (!is_in_loop && ++inline_outside_loops_ > most_inline_outside_loops))
      return apply();
    Value *a = read(compute.operands[0]), *b = read(compute.operands[1]);
    const auto fast = on_small(compute.op, a, b);
    if (!fast) return apply();
    Value* all_small = out_.is_small(out_.CreateOr({a, b, read(compute.target)}));
    out_.mostly(
        out_.CreateAnd(all_small, fast->is_right),
        [&] { out_.CreateStore(fast->result, address(compute.target)); }, apply);
  }

  void emit(const ir::Call& call) {
    out_.require(out_.CreateCall(out_.generator.general(call.callee, ir::Form::call),
                                 {out_.context, pack(call.arguments), address(call.target)}));
  }

  void emit(const ir::Copy& instruction) { copy(address(instruction.target), instruction.source); }

  void emit(const ir::Branch& branch) {
    out_.if_then(
        out_.CreateIsNotNull(read(branch.condition)), [&] { emit(branch.then); },
        [&] { emit(branch.otherwise); });
  }

  void emit(const ir::Force& force) {
    llvm::Function*& routine = forced_[force.block];
    if (!routine) {
      routine = out_.generator.add_function("shared", out_.getInt1Ty(), {out_.getPtrTy(), out_.getPtrTy()});
      routine->addFnAttr(llvm::Attribute::NoInline);
      GeneralForm(out_.generator, procedure_, *routine, forced_).emit_forced(force.block);
    }
    out_.if_then(out_.CreateIsNull(read(force.done)), [&] {
      out_.require(out_.CreateCall(routine, {out_.context, frame_}));
      out_.CreateStore(out_.getInt64(ir::Value(1).word()), address(force.done));
    });
  }

  std::vector<llvm::Function*> enter_loop(const Region& region) {
    auto copies = emit_word_chunks(out_.generator, procedure_, region, is_fallback_);
    (copies.empty() ? has_bare_loop_ : has_word_copies_) = true;
    is_fallback_ = is_fallback_ || !copies.empty();
    return copies;
  }

  // Emits `general` for the chunks that no word copy takes.
  void offer_chunk(std::span<llvm::Function* const> copies, llvm::ArrayRef<Value*> arguments,
                   FunctionRef<void()> general) {
    if (copies.empty()) return general();
    out_.if_then(
        out_.CreateCall(copies.front(), arguments), [] {},
        [&] {
          if (copies.size() > 1 || !out_.generator.is_hopeful())
            return offer_chunk(copies.subspan(1), arguments, general);
          out_.require(out_.call_runtime("primrec_decline", out_.getInt1Ty(), {out_.context}));
        });
  }

  Value* chunk_end(Value* from, Value* end) {
    return out_.CreateBinaryIntrinsic(llvm::Intrinsic::smin, end,
                                      out_.CreateAdd(from, out_.getInt64(chunk_length)));
  }

  void emit(const ir::Repeat& loop) {
    const auto index = [&] { return out_.CreateAShr(read(loop.index), 1); };
    const auto goes_on = [&](Value* end) {
      Value* has_more = out_.CreateICmpSLT(index(), end);
      return loop.stop ? out_.CreateAnd(has_more, out_.CreateIsNull(read(*loop.stop))) : has_more;
    };
    // No loop runs 2^62 times, so a count that is not small is never reached.
    Value* end = out_.getInt64(runtime::small_max);
    if (loop.count)
      end = out_.CreateSelect(out_.is_small(read(*loop.count)), out_.CreateAShr(read(*loop.count), 1), end);
    const bool was_fallback = is_fallback_;
    const auto copies = enter_loop({loop.body, loop.depth, loop.index, &loop});
    Value* no_plane = llvm::ConstantPointerNull::get(out_.getPtrTy());
    out_.do_while([&] {
      Value *from = index(), *to = chunk_end(from, end);
      offer_chunk(copies, {out_.context, frame_, from, to, no_plane, no_plane}, [&] {
        out_.do_while([&] {
          emit_iteration(loop);
          return goes_on(to);
        });
      });
      return goes_on(end);
    });
    is_fallback_ = was_fallback;
  }

  void emit_iteration(const ir::Repeat& loop) {
    emit(loop.body);
    for (std::size_t position = 0; position < loop.state.size(); ++position) {
      Value *old = read(loop.state[position]), *next = read(loop.next[position]);
      out_.CreateStore(next, address(loop.state[position]));
      out_.CreateStore(old, address(loop.next[position]));
    }
    out_.CreateStore(out_.CreateAdd(read(loop.index), out_.getInt64(2)), address(loop.index));
    out_.charge(out_.getInt64(1));
  }

  void emit_digits(const ir::DigitLoop& digits, Value* block, Value* carry) {
    const auto field = [&](llvm::Type* type, std::size_t offset) {
      return out_.CreateLoad(type, out_.CreateConstGEP1_64(out_.getInt8Ty(), block, offset));
    };
    Value* first = field(out_.getInt64Ty(), offsetof(runtime::DigitBlock, first));
    Value* count = field(out_.getInt64Ty(), offsetof(runtime::DigitBlock, count));
    Value* plus = field(out_.getPtrTy(), offsetof(runtime::DigitBlock, plus));
    Value* minus = field(out_.getPtrTy(), offsetof(runtime::DigitBlock, minus));
    Value* end = out_.CreateAdd(first, count);
    Value* last_word = out_.CreateLShr(out_.CreateSub(count, out_.getInt64(1)), 6);
    const auto word_of = [&](Value* plane, Value* digit) {
      return out_.CreateGEP(out_.getInt64Ty(), plane,
                            out_.CreateSub(last_word, out_.CreateLShr(out_.CreateSub(digit, first), 6)));
    };

    for (std::size_t position = 0; const Slot slot : digits.carried)
      copy(address(slot), out_.load_word(out_.word_at(carry, position++)));
    emit(ir::Procedure::entry);
    const auto copies = enter_loop({digits.body, 1, digits.index});
    Value* next = out_.add_variable(out_.getInt64Ty());
    out_.CreateStore(first, next);
    out_.do_while([&] {
      Value *from = out_.load_word(next), *to = chunk_end(from, end);
      offer_chunk(copies, {out_.context, frame_, from, to, word_of(plus, from), word_of(minus, from)}, [&] {
        out_.do_while([&] {
          Value* start = out_.load_word(next);
          emit_digit_word(digits, next, to, word_of(plus, start), word_of(minus, start));
          return out_.CreateICmpSLT(out_.load_word(next), to);
        });
      });
      out_.CreateStore(to, next);
      return out_.CreateICmpSLT(to, end);
    });
    Value* used_bits =
        out_.CreateShl(out_.getInt64(~std::uint64_t{0}), out_.CreateAnd(out_.CreateNeg(count), 63));
    for (Value* plane : {plus, minus})
      out_.CreateStore(out_.CreateAnd(out_.load_word(plane), used_bits), plane);
    for (std::size_t position = 0; const Slot slot : digits.carried)
      copy(out_.word_at(carry, position++), slot);
  }

  void push_bit(Value* word, Value* bit) {
    out_.CreateStore(
        out_.CreateOr(out_.CreateShl(out_.load_word(word), 1), out_.CreateZExt(bit, out_.getInt64Ty())),
        word);
  }

  // Up to 64 digits, from the variable `next` on, which it advances.
  void emit_digit_word(const ir::DigitLoop& digits, Value* next, Value* end, Value* plus, Value* minus) {
    Value* word_end = out_.CreateAdd(out_.load_word(next), out_.getInt64(64));
    Value* to = out_.CreateBinaryIntrinsic(llvm::Intrinsic::smin, end, word_end);
    out_.do_while([&] {
      Value* index = out_.load_word(next);
      out_.CreateStore(out_.CreateShl(index, 1), address(digits.index));
      out_.charge(out_.getInt64(1));
      emit(digits.body);
      Value *digit = read(procedure_.result), *one = out_.getInt64(ir::Value(1).word());
      push_bit(plus, out_.CreateICmpEQ(digit, one));
      push_bit(minus, out_.CreateICmpUGT(digit, one));
      Value* following = out_.CreateAdd(index, out_.getInt64(1));
      out_.CreateStore(following, next);
      return out_.CreateICmpSLT(following, to);
    });
    // This also shifts out whatever the words held before.
    for (Value* plane : {plus, minus})
      out_.CreateStore(out_.CreateShl(out_.load_word(plane), out_.CreateSub(word_end, to)), plane);
  }

  Emitter out_;
  const ir::Procedure& procedure_;
  Forced& forced_;
  Value* frame_ = nullptr;
  bool is_fallback_ = false;  // inside a loop that has a word copy
  bool has_word_copies_ = false;
  bool has_bare_loop_ = false;
  int inline_outside_loops_ = 0;
};

}  // namespace

void emit_general(Generator& generator, const ir::Procedure& procedure, llvm::Function& target) {
  GeneralForm::Forced forced;
  GeneralForm(generator, procedure, target, forced).emit_entry();
}

}  // namespace primrec::codegen
