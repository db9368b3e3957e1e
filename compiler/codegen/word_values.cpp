#include "compiler/codegen/word_values.h"

namespace primrec::codegen {

using llvm::Value;

llvm::Type* WordValues::type_like(Slot slot, unsigned width) const {
  return held(slot).varying && !held(slot).stride ? lanes_of(width) : out.getIntNTy(width);
}

Value* WordValues::variable(Slot slot) {
  Value*& known = variables_[slot];
  if (!known) known = out.add_variable(type_like(slot, held(slot).width));
  return known;
}

Value* WordValues::convert(Value* value, bool is_signed, llvm::Type* type) {
  if (!type->isVectorTy() || value->getType()->isVectorTy()) return out.CreateIntCast(value, type, is_signed);
  return out.CreateVectorSplat(lanes, out.CreateIntCast(value, type->getScalarType(), is_signed));
}

Value* WordValues::load(Slot slot) {
  llvm::Type* type = type_like(slot, held(slot).width);
  if (procedure.number(slot)) return number(type, range(slot).low);
  return out.CreateLoad(type, variable(slot));
}

Value* WordValues::read(Slot slot) {
  Value* value = load(slot);
  const auto& stride = held(slot).stride;
  if (!stride) return value;
  std::vector<llvm::Constant*> offsets;
  for (unsigned lane = lanes; lane-- > 0;) offsets.push_back(number(value->getType(), *stride * lane));
  return out.CreateAdd(out.CreateVectorSplat(lanes, value), llvm::ConstantVector::get(offsets));
}

Value* WordValues::read(Slot slot, llvm::Type* type) {
  return convert(type->isVectorTy() ? read(slot) : load(slot), range(slot).is_signed(), type);
}

Value* WordValues::read_small(Slot slot) {
  require_within(read(slot), range(slot), Interval::small());
  return read_word(slot);
}

void WordValues::write(Slot slot, Value* value, bool is_signed) {
  out.CreateStore(convert(value, is_signed, type_like(slot, held(slot).width)), variable(slot));
}

Value* WordValues::first_lanes(Value* count) {
  Value* unused = out.CreateBinaryIntrinsic(llvm::Intrinsic::usub_sat, out.getInt64(lanes), count);
  Value* bits = out.CreateShl(out.getInt64(UINT64_MAX), unused);
  return out.CreateBitCast(out.CreateTrunc(bits, out.getIntNTy(lanes)), lanes_of(1));
}

llvm::Constant* WordValues::number(llvm::Type* type, const mpz_class& value) {
  const unsigned width = type->getScalarSizeInBits();
  mpz_class bits;
  mpz_fdiv_r_2exp(bits.get_mpz_t(), value.get_mpz_t(), width);
  return llvm::ConstantInt::get(type, llvm::APInt(width, bits.get_str(16), 16));
}

Value* WordValues::is_within(Value* value, const Interval& known, const Interval& wanted) {
  if (known.within(wanted)) return out.getTrue();
  if (known.high < wanted.low || wanted.high < known.low) return out.getFalse();
  const Interval both = clamp(wanted, known);
  llvm::Type* type = value->getType();
  return out.CreateICmpULE(out.CreateSub(value, number(type, both.low)), number(type, both.high - both.low));
}

void WordValues::require_within(Value* value, const Interval& known, const Interval& wanted) {
  if (known.within(wanted)) return;
  Value* holds = is_within(value, known, wanted);
  out.require(holds->getType()->isVectorTy() ? out.CreateAndReduce(holds) : holds);
}

}  // namespace primrec::codegen
