#pragma once

#include "compiler/codegen/emitter.h"

namespace primrec::codegen {

// The slots of a word copy, as variables of the planned widths. Varying ones are
// vectors over consecutive indices, last first; but one with a stride is kept as its value at the first
// index.
class WordValues {
 public:
  using Value = llvm::Value;

  WordValues(Emitter& out, const ir::Procedure& procedure, const WordPlan& plan)
      : out(out), procedure(procedure), plan(plan), lanes(plan.lanes) {}

  const Held& held(Slot slot) const { return plan.slots.at(slot); }
  const Interval& range(Slot slot) const { return held(slot).range; }
  llvm::Type* lanes_of(unsigned width) const {
    return llvm::FixedVectorType::get(out.getIntNTy(width), lanes);
  }
  // An integer type of this width, with as many lanes as the slot's variable has.
  llvm::Type* type_like(Slot slot, unsigned width) const;

  Value* read(Slot slot);
  // Extended or truncated, and spread over the type's lanes. A type without lanes gets the first index's
  // value.
  Value* read(Slot slot, llvm::Type* type);
  Value* read_lanes(Slot slot) { return read(slot, lanes_of(held(slot).width)); }
  Value* read_word(Slot slot) { return read(slot, out.getInt64Ty()); }
  // As a word in the range of a small runtime::Value, or else the copy declines.
  Value* read_small(Slot slot);
  // The value is known to be in the slot's range.
  void write(Slot slot, Value* value, bool is_signed = false);

  // Truth values in lanes as an integer, with the first index's in the top bit.
  Value* mask(Value* truths) {
    return out.CreateBitCast(truths, out.getIntNTy(truths->getType()->getPrimitiveSizeInBits()));
  }

  // True in the lanes of the first `count` indices. The count is a positive word.
  Value* first_lanes(Value* count);

  static llvm::Constant* number(llvm::Type* type, const mpz_class& value);
  // Whether a value that is known to be in `known` is also in `wanted`.
  Value* is_within(Value* value, const Interval& known, const Interval& wanted);
  void require_within(Value* value, const Interval& known, const Interval& wanted);

  Emitter& out;
  const ir::Procedure& procedure;
  const WordPlan& plan;
  const unsigned lanes;

 private:
  Value* variable(Slot slot);
  Value* load(Slot slot);
  Value* convert(Value* value, bool is_signed, llvm::Type* type);

  std::map<Slot, Value*> variables_;
};

// An arithmetic operation that is not left to its kernel.
void emit_word_arithmetic(WordValues& values, const ir::Compute& compute);
// A quotient or remainder.
llvm::Value* emit_word_division(WordValues& values, const ir::Compute& compute);

}  // namespace primrec::codegen
