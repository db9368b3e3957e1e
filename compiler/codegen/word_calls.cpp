#include "compiler/codegen/word_calls.h"

#include <cstddef>

#include "compiler/codegen/word_survey.h"
#include "runtime/exact/native.h"
#include "runtime/exact/table.h"

namespace primrec::codegen {

using ir::Op;
using llvm::Value;
namespace kernels = runtime::kernels;

void WordCalls::emit(WordValues& values, const ir::Call& call) {
  std::vector<Value*> arguments = {out_.context};
  for (const Slot argument : call.arguments) arguments.push_back(values.read_small(argument));
  write_answer(values, call.target,
               [&] { return out_.CreateCall(out_.generator.on_words(call.callee), arguments); });
}

void WordCalls::emit(WordValues& values, const ir::Compute& compute) {
  if (values.lanes > 1) return emit_sieve_window(values, compute);
  if (compute.kernel == &kernels::tabulated || compute.kernel == &kernels::sieved)
    return emit_look_up(values, compute);
  const auto range = [&](std::size_t position) { return values.range(compute.operands[position]); };
  if (compute.op == Op::power_mod && range(0).within({0, UINT32_MAX}) &&
      range(1).within(Interval::small(ir::Type::nat)) && range(2).within({1, UINT32_MAX}))
    return emit_next_power(values, compute);
  // The general code would compute a large result again, so decline before paying for one.
  const auto at_most = [&](std::size_t position, int most) {
    return values.is_within(values.read(compute.operands[position]), range(position), {-most, most});
  };
  if (compute.op == Op::factorial) out_.require(at_most(0, 20));
  if (compute.op == Op::power) out_.require(out_.CreateOr(at_most(0, 1), at_most(1, 62)));
  if (compute.op == Op::binomial) out_.require(out_.CreateOr(at_most(0, 1000), at_most(1, 62)));
  emit_kernel(values, compute);
}

Value* WordCalls::address_at_hand(const WordValues& values, Slot slot) {
  const ir::SlotInfo& info = values.procedure.slots[slot];
  return info.constant.index() != 0 ? out_.generator.address_of_constant(info) : out_.word_at(frame_, slot);
}

void WordCalls::write_answer(WordValues& values, Slot target, FunctionRef<Value*()> call) {
  Value* answer = out_.sharing_fuel(call);
  out_.require(out_.CreateICmpNE(answer, out_.getInt64(runtime::word_declined)));
  values.write(target, answer, true);
}

void WordCalls::emit_kernel(WordValues& values, const ir::Compute& compute) {
  std::vector<Value*> words;
  for (const Slot operand : compute.operands)
    words.push_back(is_integer(values.procedure, operand) ? out_.CreateShl(values.read_small(operand), 1)
                                                          : out_.load_word(address_at_hand(values, operand)));
  write_answer(values, compute.target, [&] {
    return out_.call_runtime("primrec_apply_to_words", out_.getInt64Ty(),
                             {out_.context, out_.generator.address_of(*compute.kernel), out_.pack(words),
                              out_.getInt64(words.size())});
  });
}

// Where only the exponent has changed since the last time, by 1, one product gives the modular power.
void WordCalls::emit_next_power(WordValues& values, const ir::Compute& compute) {
  const auto variable = [&] {
    Value* address = out_.add_variable(out_.getInt64Ty());
    out_.on_entry([&] { return out_.CreateStore(out_.getInt64(UINT64_MAX), address); });
    return address;
  };
  Value *is_next = out_.getTrue(), *last = variable();
  std::vector<Value*> operands;
  for (const Slot operand : compute.operands) {
    Value *value = values.read_word(operand), *expected = variable();
    is_next = out_.CreateAnd(is_next, out_.CreateICmpEQ(value, out_.load_word(expected)));
    out_.CreateStore(out_.CreateAdd(value, out_.getInt64(operands.size() == 1)), expected);
    operands.push_back(value);
  }
  out_.if_then(
      is_next,
      [&] {
        values.write(compute.target,
                     out_.CreateURem(out_.CreateNUWMul(out_.load_word(last), operands[0]), operands[2]));
      },
      [&] { emit_kernel(values, compute); });
  out_.CreateStore(values.read_word(compute.target), last);
}

const WordCalls::Table& WordCalls::table_of(const WordValues& values, Slot code) {
  Table& table = tables_[code];
  if (table.view) return table;
  table.limit = out_.add_variable(out_.getInt64Ty());
  table.entries = out_.on_entry([&] {
    table.view =
        out_.call_runtime("primrec_table", out_.getPtrTy(), {out_.context, address_at_hand(values, code)});
    read_limit(table);
    return out_.CreateLoad(out_.getPtrTy(), out_.CreateConstGEP1_64(out_.getInt8Ty(), table.view,
                                                                    offsetof(runtime::TableView, entries)));
  });
  return table;
}

void WordCalls::read_limit(const Table& table) {
  llvm::LoadInst* limit = out_.CreateLoad(out_.getInt64Ty(), table.view);
  limit->setAtomic(llvm::AtomicOrdering::Acquire);
  out_.CreateStore(limit, table.limit);
}

// The sieve's bits for the 64 odd numbers from `lowest` on.
Value* WordCalls::odd_primes_from(const Table& table, Value* lowest) {
  Value* position = out_.CreateLShr(lowest, 1);
  Value* words = out_.CreateGEP(out_.getInt64Ty(), table.entries, out_.CreateLShr(position, 6));
  return out_.CreateIntrinsic(llvm::Intrinsic::fshr, {out_.getInt64Ty()},
                              {out_.load_word(out_.word_at(words, 1)), out_.load_word(words), position});
}

void WordCalls::emit_look_up(WordValues& values, const ir::Compute& compute) {
  const Table& table = table_of(values, compute.operands[0]);
  Value* argument = values.read_small(compute.operands[1]);
  const auto miss = [&] {
    emit_kernel(values, compute);
    read_limit(table);
  };
  const auto read_bit = [&] {
    Value* word =
        out_.load_word(out_.CreateGEP(out_.getInt64Ty(), table.entries, out_.CreateLShr(argument, 7)));
    Value* bits = out_.CreateLShr(word, out_.CreateAnd(out_.CreateLShr(argument, 1), 63));
    Value* is_odd_prime = out_.CreateTrunc(out_.CreateAnd(bits, argument), out_.getInt1Ty());
    values.write(compute.target, out_.CreateOr(is_odd_prime, out_.CreateICmpEQ(argument, out_.getInt64(2))));
  };
  const auto read_byte = [&] {
    llvm::LoadInst* entry =
        out_.CreateLoad(out_.getInt8Ty(), out_.CreateGEP(out_.getInt8Ty(), table.entries, argument));
    entry->setAtomic(llvm::AtomicOrdering::Unordered);
    out_.mostly(
        out_.CreateIsNotNull(entry),
        [&] { values.write(compute.target, out_.CreateSub(entry, out_.getInt8(1))); }, miss);
  };
  out_.mostly(
      out_.CreateICmpULT(argument, out_.load_word(table.limit)),
      [&] { compute.kernel == &kernels::sieved ? read_bit() : read_byte(); }, miss);
}

// The 64 lanes' arguments are 1 or 2 apart, so their answers lie in one window of the sieve.
void WordCalls::emit_sieve_window(WordValues& values, const ir::Compute& compute) {
  const Table& table = table_of(values, compute.operands[0]);
  const long stride = values.held(compute.operands[1]).stride->get_si();
  Value* lowest = out_.CreateAdd(values.read_word(compute.operands[1]),
                                 out_.getInt64(std::min(stride, 0L) * (values.lanes - 1)));
  out_.require(out_.CreateICmpULT(lowest, out_.load_word(table.limit)));
  Value *odd_primes = odd_primes_from(table, lowest), *is_even = out_.CreateIsNull(out_.CreateAnd(lowest, 1));
  // The bit for 2, if the window holds it.
  const auto two = [&](std::uint64_t spacing) {
    Value* lane = out_.CreateUDiv(lowest, out_.getInt64(spacing));
    return out_.CreateLShr(out_.getInt64(4 / spacing),
                           out_.CreateBinaryIntrinsic(llvm::Intrinsic::umin, lane, out_.getInt64(3)));
  };
  Value* bits = std::abs(stride) == 2
                    ? out_.CreateSelect(is_even, two(2), odd_primes)
                    : out_.CreateOr(two(1), out_.CreateShl(spread(odd_primes),
                                                           out_.CreateZExt(is_even, out_.getInt64Ty())));
  if (stride > 0) bits = out_.CreateUnaryIntrinsic(llvm::Intrinsic::bitreverse, bits);
  values.write(compute.target, out_.CreateBitCast(bits, values.lanes_of(1)));
}

// Moves bit k of the low half to bit 2k.
Value* WordCalls::spread(Value* word) {
  const auto every_other_run = [](unsigned run) { return UINT64_MAX / ((std::uint64_t{1} << run) + 1); };
  word = out_.CreateAnd(word, every_other_run(32));
  for (unsigned run = 16; run > 0; run /= 2)
    word = out_.CreateAnd(out_.CreateOr(word, out_.CreateShl(word, run)), every_other_run(run));
  return word;
}

}  // namespace primrec::codegen
