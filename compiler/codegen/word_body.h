#pragma once

#include "compiler/codegen/word_calls.h"

namespace primrec::codegen {

// The instructions of a word copy. Whatever goes wrong, they leave for the emitter's `failure`.
class WordBody {
 public:
  using Value = llvm::Value;

  WordBody(WordValues& values, const Region& region, WordCalls& calls)
      : values_(values), out_(values.out), region_(region), calls_(calls) {}

  void emit(ir::BlockId block);
  // The other lanes get values in their ranges, but take no steps of masked loops.
  void emit_for(Value* needed_lanes, ir::BlockId block);
  // At least one, and then until the loop stops or its index reaches `end`.
  void emit_iterations(const ir::Repeat& loop, Value* end);

 private:
  void emit(const ir::Compute& compute);
  void emit(const ir::Call& call) { calls_.emit(values_, call); }
  void emit(const ir::Copy& copy) { assign(copy.target, copy.source); }
  void emit(const ir::Branch& branch);
  void emit(const ir::Force& force);
  void emit(const ir::Repeat& loop);

  void assign(Slot target, Slot source, bool is_proved = false);
  bool is_innermost(const ir::Repeat& loop) const;
  Value* goes_on(const ir::Repeat& loop, Value* end);
  void emit_chunks(const ir::Repeat& loop, Value* end);
  void emit_iteration(const ir::Repeat& loop);
  bool emit_probed(const ir::Repeat& loop, Value* end);
  void emit_masked(const ir::Repeat& loop);

  WordValues& values_;
  Emitter& out_;
  const Region& region_;
  WordCalls& calls_;
  Value* needed_lanes_ = nullptr;  // null: all
};

}  // namespace primrec::codegen
