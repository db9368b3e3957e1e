#include <algorithm>

#include "compiler/codegen/forms.h"
#include "compiler/codegen/word_body.h"
#include "runtime/exact/native.h"

namespace primrec::codegen {
namespace {

using llvm::Value;

// The way into and out of a word copy. Whatever goes wrong, it declines having changed nothing.
class WordCopy {
 public:
  WordCopy(Generator& generator, const ir::Procedure& procedure, const Region& region, const WordPlan& plan,
           llvm::Function& function)
      : out_(generator, function),
        values_(out_, procedure, plan),
        frame_(region.index ? function.getArg(1) : nullptr),
        calls_(out_, frame_),
        body_(values_, region, calls_),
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
    body_.emit(region_.body);
    finish(values_.read_small(procedure_.result), out_.getInt64(runtime::word_declined));
  }

  void emit_chunk() {
    Value *from = out_.function.getArg(2), *to = out_.function.getArg(3);
    out_.require(covers(to));
    for (const auto& [slot, allowed] : plan_.inputs) read_in(slot, allowed);
    if (region_.loop) {
      values_.write(*region_.index, from);
      body_.emit_iterations(*region_.loop, to);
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

  void read_in(Slot slot, const Interval& allowed) {
    Value* address = out_.word_at(frame_, slot);
    if (allowed.within(Interval::small())) {
      Value *word = out_.load_word(address), *integer = out_.CreateAShr(word, 1);
      out_.require(
          out_.CreateAnd(out_.is_small(word), values_.is_within(integer, Interval::small(), allowed)));
      return values_.write(slot, integer, true);
    }
    // A state such as a remainder by 2^64 fills the word.
    Value* natural = out_.add_variable(out_.getInt64Ty());
    out_.require(out_.call_runtime("primrec_load_natural", out_.getInt1Ty(), {address, natural}));
    values_.require_within(out_.load_word(natural), Interval::below_power(64), allowed);
    values_.write(slot, out_.load_word(natural));
  }

  void write_back(Slot slot) {
    Value* address = out_.word_at(frame_, slot);
    const auto input = plan_.inputs.find(slot);
    const bool was_small = input == plan_.inputs.end() || input->second.within(Interval::small());
    out_.mostly(
        was_small ? values_.is_within(values_.read(slot), values_.range(slot), Interval::small())
                  : out_.getFalse(),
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
      Value* left = out_.CreateSub(count, offset);
      values_.lanes > 1 ? emit_digit_vector(first, left, plus, minus)
                        : emit_digit_word(first, left, plus, minus);
      out_.CreateStore(next, done);
      return out_.CreateICmpULT(next, count);
    });
    out_.charge(count);
  }

  void emit_digit_vector(Value* first, Value* left, Value* plus, Value* minus) {
    values_.write(*region_.index, first);
    body_.emit_for(values_.first_lanes(left), region_.body);
    store_planes(values_.read_lanes(procedure_.result), plus, minus);
  }

  // One by one, into the bytes of a vector.
  void emit_digit_word(Value* first, Value* left, Value* plus, Value* minus) {
    Value* count = out_.CreateBinaryIntrinsic(llvm::Intrinsic::umin, left, out_.getInt64(64));
    llvm::Type* bytes = llvm::FixedVectorType::get(out_.getInt8Ty(), 64);
    Value *done = out_.add_variable(out_.getInt64Ty()), *digits = out_.add_variable(bytes);
    out_.CreateStore(out_.getInt64(0), done);
    out_.CreateStore(llvm::Constant::getNullValue(bytes), digits);
    out_.do_while([&] {
      Value *offset = out_.load_word(done), *next = out_.CreateNUWAdd(offset, out_.getInt64(1));
      values_.write(*region_.index, out_.CreateNUWAdd(first, offset));
      body_.emit(region_.body);
      Value* digit = values_.read(procedure_.result);
      if (!values_.range(procedure_.result).within({0, UINT8_MAX}))
        digit = out_.CreateBinaryIntrinsic(llvm::Intrinsic::umin, digit,
                                           llvm::ConstantInt::get(digit->getType(), 2));
      out_.CreateStore(out_.CreateTrunc(digit, out_.getInt8Ty()),
                       out_.CreateGEP(out_.getInt8Ty(), digits, out_.CreateSub(out_.getInt64(63), offset)));
      out_.CreateStore(next, done);
      return out_.CreateICmpULT(next, count);
    });
    store_planes(out_.CreateLoad(bytes, digits), plus, minus);
  }

  // The lanes hold the digits last first, so a comparison's mask is a piece of a plane as it stands.
  void store_planes(Value* digits, Value* plus, Value* minus) {
    Value* one = llvm::ConstantInt::get(digits->getType(), 1);
    out_.CreateStore(values_.mask(out_.CreateICmpEQ(digits, one)), plus);
    out_.CreateStore(values_.mask(out_.CreateICmpUGT(digits, one)), minus);
  }

  Emitter out_;
  WordValues values_;
  Value* const frame_;
  WordCalls calls_;
  WordBody body_;
  const ir::Procedure& procedure_;
  const Region& region_;
  const WordPlan& plan_;
};

bool is_quicker(const WordPlan& narrow, const WordPlan& full) {
  const bool skips_branches = narrow.slots.size() < full.slots.size();
  return skips_branches || ((full.has_slow_words || narrow.lanes > 1) && narrow.slots != full.slots);
}

}  // namespace

void emit_word_function(Generator& generator, const ir::Procedure& procedure, const WordPlan& plan,
                        llvm::Function& target) {
  const Region whole;
  WordCopy(generator, procedure, whole, plan, target).emit_function();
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
    WordCopy(generator, procedure, region, plan, *copies.back()).emit_chunk();
  };
  const auto full = generator.plan(procedure, region, Tier::full);
  if (!full) return copies;
  const auto narrow = is_fallback ? std::nullopt : generator.plan(procedure, region, Tier::narrow);
  const bool has_narrow = narrow && is_quicker(*narrow, *full);
  if (!region.loop && !procedure.digits->carried.empty()) {
    WordPlan steady = has_narrow ? *narrow : *full;
    steady.is_steady = true;
    emit(steady, ".steady");
  }
  if (has_narrow) {
    emit(*narrow, ".narrow");
    if (!region.loop && generator.is_hopeful()) return copies;
  }
  emit(*full, ".words");
  return copies;
}

}  // namespace primrec::codegen
