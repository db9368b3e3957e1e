#pragma once

#include <llvm/IR/IRBuilder.h>

#include "compiler/codegen/generator.h"

namespace primrec::codegen {

// Structured control flow and calls into the runtime, for a function whose first parameter is the context.
class Emitter : public llvm::IRBuilder<> {
 public:
  using Value = llvm::Value;

  Emitter(Generator& generator, llvm::Function& function);

  llvm::BasicBlock* add_block(const char* name);
  Value* add_variable(llvm::Type* type, unsigned count = 1);
  // Goes where it runs once, on entry, and may use only the function's arguments.
  Value* on_entry(FunctionRef<Value*()> emit);
  // Ends the entry block. Call it last.
  void finish();

  Value* word_at(Value* array, std::uint64_t position) {
    return CreateConstGEP1_64(getInt64Ty(), array, position);
  }
  Value* load_word(Value* address) { return CreateLoad(getInt64Ty(), address); }
  // Whether a runtime::Word is a small integer.
  Value* is_small(Value* word) { return CreateIsNull(CreateAnd(word, 1)); }

  void if_then(Value* condition, FunctionRef<void()> then, FunctionRef<void()> otherwise = [] {});
  // The same, where the condition nearly always holds.
  void mostly(Value* condition, FunctionRef<void()> usual, FunctionRef<void()> rare);
  // Runs `body` again while the value that it gives is true.
  void do_while(FunctionRef<Value*()> body);
  // Leaves for `failure` unless the condition holds.
  void require(Value* condition);
  // If a requirement of `first` fails, `fallback` runs instead of `failure`.
  void attempt(FunctionRef<void()> first, FunctionRef<void()> fallback);

  Value* call_runtime(const char* name, llvm::Type* result, llvm::ArrayRef<Value*> arguments);
  // An array for a call's arguments.
  Value* pack(llvm::ArrayRef<Value*> words);
  // Counts steps, and leaves for `failure` at a limit.
  void charge(Value* steps);
  // The same, but it leaves the check to the next charge.
  void spend(Value* steps);
  // From here on `charge` counts in a variable, which must be shared around each call that takes the context.
  void keep_fuel_local();
  Value* sharing_fuel(FunctionRef<Value*()> call);
  void store_fuel();
  void poll();

  Generator& generator;
  llvm::Function& function;
  Value* const context;
  llvm::BasicBlock* failure;

 private:
  void branch(Value* condition, llvm::MDNode* weights, FunctionRef<void()> then,
              FunctionRef<void()> otherwise);

  llvm::BasicBlock* entry_;
  llvm::BasicBlock* start_;
  llvm::AllocaInst* arguments_ = nullptr;
  Value* fuel_ = context;
};

}  // namespace primrec::codegen
