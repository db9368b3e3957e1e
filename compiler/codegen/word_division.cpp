#include "compiler/codegen/word_values.h"

namespace primrec::codegen {
namespace {

using llvm::Value;

class WordDivision {
 public:
  WordDivision(WordValues& values, const ir::Compute& compute)
      : values_(values),
        out_(values.out),
        compute_(compute),
        wants_rest_(compute.op == ir::Op::remainder),
        dividend_(values.range(compute.operands[0])),
        divisor_(values.range(compute.operands[1])) {}

  Value* emit() {
    if (const int shift = divisor_.log2_if_power(); shift >= 0) return by_power_of_two(shift);
    // The least integer over -1 needs one more bit.
    Interval all = hull(dividend_, divisor_);
    if (divisor_.is_signed()) all = hull(all, Interval::of(0) - dividend_);
    Value *a = operand(0, all.width()), *b = operand(1, all.width());
    if (!divisor_.holds_zero()) return divide(a, b, all);
    if (divisor_.is_single()) return wants_rest_ ? a : b;
    Value* is_zero = out_.CreateIsNull(b);
    if (wants_rest_ && dividend_.width() > 64) out_.require(out_.CreateNot(is_zero));
    Value* result = divide(a, out_.CreateSelect(is_zero, like(b, 1), b), all);
    return out_.CreateSelect(is_zero, wants_rest_ ? a : like(a, 0), result);
  }

 private:
  Value* operand(std::size_t position, unsigned width) {
    return values_.read(compute_.operands[position], values_.type_like(compute_.target, width));
  }
  static Value* like(Value* value, const mpz_class& number) {
    return WordValues::number(value->getType(), number);
  }

  Value* by_power_of_two(int shift) {
    if (wants_rest_) {
      Value* a = operand(0, Interval::below_power(shift).width());
      return out_.CreateAnd(a, like(a, divisor_.low - 1));
    }
    Value* a = operand(0, hull(dividend_, divisor_).width());
    return dividend_.is_signed() ? out_.CreateAShr(a, shift) : out_.CreateLShr(a, shift);
  }

  Value* divide(Value* a, Value* b, const Interval& all) {
    if (all.is_signed()) return rounding_down(a, b);
    if (all.width() == 128 && divisor_.width() <= 64) return double_word(a, b);
    if (a->getType()->isIntegerTy(64) && divisor_.is_single() && all.within(Interval::below_power(63)))
      return by_reciprocal(a, b);
    const bool lacks_instruction = a->getType()->isVectorTy() && (all.width() == 64 || !divisor_.is_single());
    if (lacks_instruction && out_.generator.has_wide_vectors()) {
      if (divides_as_doubles(dividend_, divisor_)) return as_doubles(a, b);
      // high * 2^32 + low has the remainder of high * (2^32 % b) + low.
      if (wants_rest_ && divisor_.is_single() && divisor_.high < 1 << 16) {
        Value* high = out_.CreateMul(out_.CreateLShr(a, 32), like(a, (mpz_class(1) << 32) % divisor_.low));
        return as_doubles(out_.CreateAdd(high, out_.CreateAnd(a, UINT32_MAX)), b);
      }
    }
    return plain(a, b);
  }

  // With m = ceil(2^(64+s) / b) and 2^s < b, m * b exceeds 2^(64+s) by less than 2^(s+1). So for a below
  // 2^63, a * m / 2^(64+s) is less than 1/b above a / b. LLVM, not knowing that bound, adds three
  // instructions.
  Value* by_reciprocal(Value* a, Value* b) {
    const unsigned shift = 63 + mpz_sizeinbase(divisor_.low.get_mpz_t(), 2);
    Value* wide = out_.CreateZExt(a, out_.getInt128Ty());
    Value* product = out_.CreateNUWMul(wide, like(wide, (mpz_class(1) << shift) / divisor_.low + 1));
    Value* times = out_.CreateTrunc(out_.CreateLShr(product, shift), a->getType());
    return wants_rest_ ? out_.CreateNUWSub(a, out_.CreateNUWMul(times, b)) : times;
  }

  Value* plain(Value* a, Value* b) { return wants_rest_ ? out_.CreateURem(a, b) : out_.CreateUDiv(a, b); }

  Value* rounding_down(Value* a, Value* b) {
    Value* rest = out_.CreateSRem(a, b);
    Value* overshot = out_.CreateAnd(out_.CreateIsNotNull(rest), out_.CreateIsNeg(out_.CreateXor(rest, b)));
    if (wants_rest_) return out_.CreateSelect(overshot, out_.CreateAdd(rest, b), rest);
    return out_.CreateSub(out_.CreateSDiv(a, b), out_.CreateZExt(overshot, a->getType()));
  }

  // A product that could need two words seldom does.
  Value* double_word(Value* a, Value* b) {
    Value* result = out_.add_variable(a->getType());
    const auto low = [&](Value* value) { return out_.CreateTrunc(value, out_.getInt64Ty()); };
    out_.if_then(
        out_.CreateIsNull(out_.CreateLShr(a, 64)),
        [&] { out_.CreateStore(out_.CreateZExt(plain(low(a), low(b)), a->getType()), result); },
        [&] { out_.CreateStore(has_short_modulus() ? word_by_word(a, low(b)) : plain(a, b), result); });
    return out_.CreateLoad(a->getType(), result);
  }

  bool has_short_modulus() const { return wants_rest_ && divisor_.is_single() && divisor_.width() == 32; }

  // high * 2^64 + low has the remainder of (high % b) * (2^64 % b) + low % b, which fits a word.
  Value* word_by_word(Value* a, Value* b) {
    const auto rest = [&](Value* value) { return out_.CreateURem(out_.CreateTrunc(value, b->getType()), b); };
    Value* high = out_.CreateMul(rest(out_.CreateLShr(a, 64)), like(b, (mpz_class(1) << 64) % divisor_.low));
    return out_.CreateZExt(rest(out_.CreateAdd(high, rest(a))), a->getType());
  }

  // Of a divisor that is the same in each lane, or of 1 in place of 0.
  Value* reciprocal() {
    Value* divisor = out_.CreateBinaryIntrinsic(llvm::Intrinsic::umax,
                                                values_.read_word(compute_.operands[1]), out_.getInt64(1));
    Value* real = out_.CreateUIToFP(divisor, out_.getDoubleTy());
    return out_.CreateVectorSplat(values_.lanes,
                                  out_.CreateFDiv(llvm::ConstantFP::get(real->getType(), 1), real));
  }

  Value* as_doubles(Value* a, Value* b) {
    llvm::Type* real = a->getType()->getWithNewType(out_.getDoubleTy());
    Value *x = out_.CreateUIToFP(a, real), *y = out_.CreateUIToFP(b, real);
    Value* ratio = values_.held(compute_.operands[1]).varying
                       ? out_.CreateFDiv(x, y)
                       : out_.CreateFMul(out_.CreateFAdd(x, llvm::ConstantFP::get(real, 0.5)), reciprocal());
    Value* times = out_.CreateUnaryIntrinsic(llvm::Intrinsic::floor, ratio);
    Value* result =
        wants_rest_ ? out_.CreateIntrinsic(llvm::Intrinsic::fmuladd, {real}, {out_.CreateFNeg(times), y, x})
                    : times;
    const bool is_short = values_.range(compute_.target).within(Interval::below_power(31));
    return out_.CreateZExtOrTrunc(
        out_.CreateFPToSI(result, a->getType()->getWithNewBitWidth(is_short ? 32 : 64)), a->getType());
  }

  WordValues& values_;
  Emitter& out_;
  const ir::Compute& compute_;
  const bool wants_rest_;
  const Interval& dividend_;
  const Interval& divisor_;
};

}  // namespace

Value* emit_word_division(WordValues& values, const ir::Compute& compute) {
  return WordDivision(values, compute).emit();
}

}  // namespace primrec::codegen
