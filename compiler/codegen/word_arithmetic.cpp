#include "compiler/codegen/word_values.h"

namespace primrec::codegen {
namespace {

using ir::Op;
using llvm::Value;
namespace intrinsic = llvm::Intrinsic;

// Each operation gives its exact result, in a type that holds `exact_`, unless it has a cheaper way to a
// value in the target's range.
class WordArithmetic {
 public:
  WordArithmetic(WordValues& values, const ir::Compute& compute)
      : values_(values),
        out_(values.out),
        compute_(compute),
        target_(values.held(compute.target)),
        exact_(target_.range) {
    for (const Slot operand : compute.operands) ranges_.push_back(values.range(operand));
    operands_ = ranges_.size() == 2 ? hull(ranges_[0], ranges_[1]) : ranges_[0];
    if (target_.checked) exact_ = range_of(compute.op, ranges_);
  }

  void emit() {
    Value* result = operation();
    values_.require_within(result, exact_, target_.range);
    values_.write(compute_.target, result, exact_.is_signed());
  }

 private:
  llvm::Type* type(unsigned width) const { return values_.type_like(compute_.target, width); }
  Value* operand(std::size_t position, unsigned width) {
    return values_.read(compute_.operands[position], type(width));
  }
  Value* operand(std::size_t position) { return operand(position, operands_.width()); }
  static Value* like(Value* value, const mpz_class& number) {
    return WordValues::number(value->getType(), number);
  }

  Value* pick(intrinsic::ID if_signed, intrinsic::ID if_unsigned, Value* a, Value* b) {
    return out_.CreateBinaryIntrinsic(operands_.is_signed() ? if_signed : if_unsigned, a, b);
  }

  // The library reads a negative operand as 0.
  Value* natural(std::size_t position) {
    Value* value = operand(position, ranges_[position].width());
    return ranges_[position].is_signed() ? out_.CreateBinaryIntrinsic(intrinsic::smax, value, like(value, 0))
                                         : value;
  }

  Value* operation() {
    switch (compute_.op) {
      case Op::add: return ring(llvm::Instruction::Add, intrinsic::sadd_with_overflow);
      case Op::subtract: return ring(llvm::Instruction::Sub, intrinsic::ssub_with_overflow);
      case Op::multiply: return ring(llvm::Instruction::Mul, intrinsic::smul_with_overflow);
      case Op::quotient:
      case Op::remainder: return emit_word_division(values_, compute_);
      case Op::power: return power();
      case Op::monus:
        return out_.CreateSub(pick(intrinsic::smax, intrinsic::umax, operand(0), operand(1)), operand(1));
      case Op::minimum: return pick(intrinsic::smin, intrinsic::umin, operand(0), operand(1));
      case Op::maximum: return pick(intrinsic::smax, intrinsic::umax, operand(0), operand(1));
      case Op::less:
        return out_.CreateICmp(operands_.is_signed() ? llvm::CmpInst::ICMP_SLT : llvm::CmpInst::ICMP_ULT,
                               operand(0), operand(1));
      case Op::equal: return out_.CreateICmpEQ(operand(0), operand(1));
      case Op::absolute:
        return operands_.is_signed() ? out_.CreateBinaryIntrinsic(intrinsic::abs, operand(0), out_.getFalse())
                                     : operand(0);
      case Op::sign: return sign();
      case Op::denominator: return WordValues::number(type(32), 1);
      case Op::isqrt: return square_root();
      case Op::ilog: return logarithm();
      case Op::bitlength: return bit_length(0);
      case Op::bit: return bit();
      case Op::popcount: return out_.CreateUnaryIntrinsic(intrinsic::ctpop, natural(0));
      default: return operand(0);  // the floor or the numerator of an integer
    }
  }

  Value* ring(llvm::Instruction::BinaryOps opcode, intrinsic::ID with_overflow) {
    if (target_.checked && operands_.within(Interval::below_power(63, ir::Type::integer))) {
      Value* pair = out_.CreateBinaryIntrinsic(with_overflow, operand(0, 64), operand(1, 64));
      out_.require(out_.CreateNot(out_.CreateExtractValue(pair, 1)));
      exact_ = target_.range;
      return out_.CreateExtractValue(pair, 0);
    }
    // The low bits of the operands decide those of the result.
    const unsigned width = exact_.width();
    Value* result = out_.CreateBinOp(opcode, operand(0, width), operand(1, width));
    if (auto* instruction = llvm::dyn_cast<llvm::Instruction>(result); instruction && !target_.wrapped) {
      const Interval all = hull(operands_, exact_);
      instruction->setHasNoUnsignedWrap(all.within(Interval::below_power(width)));
      instruction->setHasNoSignedWrap(all.within(Interval::below_power(width - 1, ir::Type::integer)));
    }
    return result;
  }

  // The base is a constant.
  Value* power() {
    exact_ = target_.range;
    if (has_table_of_powers(ranges_[0])) return power_from_table();
    if (ranges_[0].is_signed()) {
      Value* odd = out_.CreateAnd(operand(1, 32), 1);
      return out_.CreateSub(like(odd, 1), out_.CreateShl(odd, 1));
    }
    const int bits_each = ranges_[0].log2_if_power();
    if (target_.checked)
      values_.require_within(values_.read(compute_.operands[1]), ranges_[1], {0, 62 / bits_each});
    Value* exponent = operand(1, exact_.width());
    return out_.CreateShl(like(exponent, 1), out_.CreateMul(exponent, like(exponent, bits_each)));
  }

  Value* power_from_table() {
    std::vector<llvm::Constant*> powers;
    llvm::Type* entry = type(exact_.width());
    for (mpz_class power = 1; power <= exact_.high; power *= ranges_[0].low)
      powers.push_back(WordValues::number(entry, power));
    values_.require_within(values_.read(compute_.operands[1]), ranges_[1], {0, powers.size() - 1});
    return out_.CreateLoad(entry, out_.CreateGEP(entry, out_.generator.add_table(powers), operand(1, 64)));
  }

  Value* sign() {
    Value* capped = pick(intrinsic::smin, intrinsic::umin, operand(0), like(operand(0), 1));
    return operands_.is_signed() ? out_.CreateBinaryIntrinsic(intrinsic::smax, capped, like(capped, -1))
                                 : capped;
  }

  // Below 2^50 a double's root has the right floor in every rounding mode. Up to 2^63 it is off by at most 1.
  Value* square_root() {
    Value* radicand = out_.CreateZExt(natural(0), type(64));
    Value* real = out_.CreateSIToFP(radicand, radicand->getType()->getWithNewType(out_.getDoubleTy()));
    real = out_.CreateUnaryIntrinsic(intrinsic::sqrt, real);
    if (ranges_[0].high < mpz_class(1) << 50) return out_.CreateFPToSI(real, type(32));
    Value* root = out_.CreateFPToSI(real, type(64));
    root = out_.CreateSub(
        root, out_.CreateZExt(out_.CreateICmpUGT(out_.CreateMul(root, root), radicand), type(64)));
    Value* next = out_.CreateAdd(root, like(root, 1));
    return out_.CreateSelect(out_.CreateICmpULE(out_.CreateMul(next, next), radicand), next, root);
  }

  Value* bit_length(std::size_t position) {
    Value* zeros = out_.CreateBinaryIntrinsic(intrinsic::ctlz, natural(position), out_.getFalse());
    return out_.CreateSub(like(zeros, ranges_[position].width()), zeros);
  }

  // To a constant base: how many of its powers the number has reached.
  Value* logarithm() {
    const mpz_class& base = ranges_[0].low;
    if (base == 2) {
      Value* length = bit_length(1);
      return out_.CreateBinaryIntrinsic(intrinsic::usub_sat, length, like(length, 1));
    }
    Value *number = natural(1), *count = WordValues::number(type(32), 0);
    for (mpz_class power = base; power <= ranges_[1].high; power *= base)
      count =
          out_.CreateAdd(count, out_.CreateZExt(out_.CreateICmpUGE(number, like(number, power)), type(32)));
    return count;
  }

  Value* bit() {
    Value *number = natural(0), *position = natural(1);
    const unsigned width = ranges_[0].width();
    Value* shifted = out_.CreateLShr(number, out_.CreateZExtOrTrunc(position, number->getType()));
    Value* low_bit = out_.CreateAnd(shifted, 1);
    if (ranges_[1].high < width) return low_bit;
    return out_.CreateSelect(out_.CreateICmpULT(position, like(position, width)), low_bit, like(number, 0));
  }

  WordValues& values_;
  Emitter& out_;
  const ir::Compute& compute_;
  const Held& target_;
  std::vector<Interval> ranges_;
  Interval operands_;
  Interval exact_;
};

}  // namespace

void emit_word_arithmetic(WordValues& values, const ir::Compute& compute) {
  WordArithmetic(values, compute).emit();
}

}  // namespace primrec::codegen
