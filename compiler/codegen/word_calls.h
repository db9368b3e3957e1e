#pragma once

#include "compiler/codegen/word_values.h"

namespace primrec::codegen {

// What a word copy gets from outside itself: the answers of callees, kernels and tables.
class WordCalls {
 public:
  using Value = llvm::Value;

  // `frame` is that of the general form, if the copy is of a loop.
  WordCalls(Emitter& out, Value* frame) : out_(out), frame_(frame) {}

  void emit(WordValues& values, const ir::Call& call);
  // For an operation that `calls_kernel`.
  void emit(WordValues& values, const ir::Compute& compute);

 private:
  struct Table {
    Value* view;
    Value* entries;
    Value* limit;  // a variable, read again after each miss
  };

  Value* address_at_hand(const WordValues& values, Slot slot);
  void write_answer(WordValues& values, Slot target, FunctionRef<Value*()> call);
  void emit_kernel(WordValues& values, const ir::Compute& compute);
  void emit_next_power(WordValues& values, const ir::Compute& compute);

  const Table& table_of(const WordValues& values, Slot code);
  void read_limit(const Table& table);
  Value* odd_primes_from(const Table& table, Value* lowest);
  void emit_look_up(WordValues& values, const ir::Compute& compute);
  void emit_sieve_window(WordValues& values, const ir::Compute& compute);
  Value* spread(Value* word);

  Emitter& out_;
  Value* const frame_;
  std::map<Slot, Table> tables_;
};

}  // namespace primrec::codegen
