#include "compiler/codegen/emitter.h"

#include <llvm/IR/MDBuilder.h>

namespace primrec::codegen {

Emitter::Emitter(Generator& generator, llvm::Function& function)
    : IRBuilder(function.getContext()),
      generator(generator),
      function(function),
      context(function.getArg(0)) {
  entry_ = add_block("entry");
  start_ = add_block("start");
  failure = add_block("failure");
  SetInsertPoint(start_);
}

llvm::BasicBlock* Emitter::add_block(const char* name) {
  return llvm::BasicBlock::Create(getContext(), name, &function);
}

llvm::Value* Emitter::on_entry(FunctionRef<Value*()> emit) {
  const InsertPointGuard guard(*this);
  SetInsertPoint(entry_);
  return emit();
}

llvm::Value* Emitter::add_variable(llvm::Type* type, unsigned count) {
  return on_entry([&] { return CreateAlloca(type, getInt32(count)); });
}

void Emitter::finish() {
  SetInsertPoint(entry_);
  CreateBr(start_);
}

void Emitter::branch(Value* condition, llvm::MDNode* weights, FunctionRef<void()> then,
                     FunctionRef<void()> otherwise) {
  llvm::BasicBlock *first = add_block("then"), *second = add_block("else"), *join = add_block("join");
  CreateCondBr(condition, first, second, weights);
  SetInsertPoint(first);
  then();
  CreateBr(join);
  SetInsertPoint(second);
  otherwise();
  CreateBr(join);
  SetInsertPoint(join);
}

void Emitter::if_then(Value* condition, FunctionRef<void()> then, FunctionRef<void()> otherwise) {
  branch(condition, nullptr, then, otherwise);
}

void Emitter::mostly(Value* condition, FunctionRef<void()> usual, FunctionRef<void()> rare) {
  branch(condition, llvm::MDBuilder(getContext()).createLikelyBranchWeights(), usual, rare);
}

void Emitter::do_while(FunctionRef<Value*()> body) {
  llvm::BasicBlock* top = add_block("loop");
  CreateBr(top);
  SetInsertPoint(top);
  Value* again = body();
  llvm::BasicBlock* end = add_block("done");
  CreateCondBr(again, top, end);
  SetInsertPoint(end);
}

void Emitter::require(Value* condition) {
  llvm::BasicBlock* next = add_block("ok");
  CreateCondBr(condition, next, failure, llvm::MDBuilder(getContext()).createLikelyBranchWeights());
  SetInsertPoint(next);
}

void Emitter::attempt(FunctionRef<void()> first, FunctionRef<void()> fallback) {
  llvm::BasicBlock *outer = std::exchange(failure, add_block("fallback")), *join = add_block("join");
  first();
  CreateBr(join);
  SetInsertPoint(std::exchange(failure, outer));
  fallback();
  CreateBr(join);
  SetInsertPoint(join);
}

llvm::Value* Emitter::call_runtime(const char* name, llvm::Type* result, llvm::ArrayRef<Value*> arguments) {
  std::vector<llvm::Type*> types;
  for (Value* argument : arguments) types.push_back(argument->getType());
  llvm::CallInst* call = CreateCall(
      generator.module().getOrInsertFunction(name, llvm::FunctionType::get(result, types, false)), arguments);
  call->setDoesNotThrow();
  return call;
}

llvm::Value* Emitter::pack(llvm::ArrayRef<Value*> words) {
  if (!arguments_) arguments_ = llvm::cast<llvm::AllocaInst>(add_variable(getInt64Ty()));
  if (llvm::cast<llvm::ConstantInt>(arguments_->getArraySize())->getZExtValue() < words.size())
    arguments_->setOperand(0, getInt32(words.size()));
  for (std::size_t position = 0; position < words.size(); ++position)
    CreateStore(words[position], word_at(arguments_, position));
  return arguments_;
}

void Emitter::spend(Value* steps) { CreateStore(CreateSub(load_word(fuel_), steps), fuel_); }

void Emitter::charge(Value* steps) {
  spend(steps);
  mostly(
      CreateICmpSGE(load_word(fuel_), getInt64(0)), [] {},
      [&] { require(sharing_fuel([&] { return call_runtime("primrec_refuel", getInt1Ty(), {context}); })); });
}

void Emitter::keep_fuel_local() {
  fuel_ = add_variable(getInt64Ty());
  CreateStore(load_word(context), fuel_);
}

void Emitter::store_fuel() {
  if (fuel_ != context) CreateStore(load_word(fuel_), context);
}

llvm::Value* Emitter::sharing_fuel(FunctionRef<Value*()> call) {
  store_fuel();
  Value* result = call();
  if (fuel_ != context) CreateStore(load_word(context), fuel_);
  return result;
}

void Emitter::poll() { require(call_runtime("primrec_poll", getInt1Ty(), {context})); }

}  // namespace primrec::codegen
