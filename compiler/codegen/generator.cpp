#include "compiler/codegen/generator.h"

#include <llvm/IR/Constants.h>

#include "compiler/codegen/forms.h"
#include "compiler/codegen/word_lanes.h"
#include "runtime/support/stack.h"

namespace primrec::codegen {
namespace {

// The dot keeps a user's name apart from every symbol of the runtime, and the prefix from LLVM's intrinsics.
std::string symbol_for(const ir::Function& function, const char* form) {
  const std::string name = function.origin().name;
  return std::string(form) + "." + (name.empty() ? "anonymous" : name);
}

}  // namespace

const ir::Procedure& Generator::procedure(const ir::Function& function, ir::Form form) {
  auto& known = entries_[function].procedures[static_cast<std::size_t>(form)];
  if (!known) known = ir::schedule(function, form);
  return *known;
}

llvm::Function* Generator::general(const ir::Function& function, ir::Form form) {
  llvm::Function*& known = entries_[function].general[static_cast<std::size_t>(form)];
  if (known) return known;
  const bool is_digits = form == ir::Form::digits;
  const std::vector<llvm::Type*> pointers(is_digits ? 4 : 3, llvm::PointerType::get(module_.getContext(), 0));
  known = add_function(symbol_for(function, is_digits ? "digits" : "call"),
                       llvm::Type::getInt1Ty(module_.getContext()), pointers);
  known->addFnAttr(llvm::Attribute::NoInline);
  later([this, function, form, target = known] { emit_general(*this, procedure(function, form), *target); });
  return known;
}

const std::optional<WordPlan>& Generator::word_plan(const ir::Function& function) {
  auto& known = entries_[function].word_plan;
  if (known) return *known;
  const auto is_integer = [](ir::Type type) { return type <= ir::Type::integer; };
  if (!std::ranges::all_of(function.parameters(), is_integer)) return known.emplace();
  return known.emplace(with_stack([&] { return plan(procedure(function, ir::Form::call), {}, Tier::full); }));
}

std::optional<WordPlan> Generator::plan(const ir::Procedure& procedure, const Region& region, Tier tier) {
  auto planned =
      plan_words(procedure, region, tier, [&](const ir::Function& callee) -> std::optional<Interval> {
        const auto& inner = word_plan(callee);
        if (!inner) return std::nullopt;
        return clamp(inner->slots.at(this->procedure(callee, ir::Form::call).result).range,
                     Interval::small());
      });
  if (planned) plan_lanes(procedure, region, has_wide_vectors_, *planned);
  return planned;
}

llvm::Function* Generator::on_words(const ir::Function& function) {
  llvm::Function*& known = entries_[function].on_words;
  if (known || !word_plan(function)) return known;
  llvm::Type* word = llvm::Type::getInt64Ty(module_.getContext());
  std::vector<llvm::Type*> parameters(function.parameters().size() + 1, word);
  parameters[0] = llvm::PointerType::get(module_.getContext(), 0);
  known = add_function(symbol_for(function, "words"), word, parameters);
  // Inlining a deep tree of calls can take exponential room.
  if (procedure(function, ir::Form::call).polls) known->addFnAttr(llvm::Attribute::NoInline);
  later([this, function, target = known] {
    emit_word_function(*this, procedure(function, ir::Form::call), *word_plan(function), *target);
  });
  return known;
}

void Generator::finish() {
  for (; !pending_.empty(); pending_.pop_front()) pending_.front()();
}

llvm::Function* Generator::add_function(const llvm::Twine& name, llvm::Type* result,
                                        llvm::ArrayRef<llvm::Type*> parameters) {
  auto* function = llvm::Function::Create(llvm::FunctionType::get(result, parameters, false),
                                          llvm::GlobalValue::InternalLinkage, name, module_);
  function->setDoesNotThrow();
  if (result->isIntegerTy(1)) function->addRetAttr(llvm::Attribute::ZExt);
  return function;
}

llvm::Constant* Generator::add_table(llvm::ArrayRef<llvm::Constant*> entries) {
  auto* type = llvm::ArrayType::get(entries.front()->getType(), entries.size());
  auto* table = new llvm::GlobalVariable(type, true, llvm::GlobalValue::PrivateLinkage,
                                         llvm::ConstantArray::get(type, entries), "table");
  module_.insertGlobalVariable(table);
  return table;
}

llvm::Constant* Generator::address_of(const runtime::Kernel& kernel) {
  const std::string symbol = std::string("primrec_kernel_") + kernel.name;
  kernels_.emplace(symbol, &kernel);
  return module_.getOrInsertGlobal(symbol, llvm::Type::getInt8Ty(module_.getContext()));
}

llvm::Constant* Generator::address_of_constant(const ir::SlotInfo& slot) {
  const auto [known, is_new] = constant_positions_.try_emplace(&slot, constants_.size());
  if (const auto* number = std::get_if<ir::Value>(&slot.constant); is_new)
    constants_.push_back(number ? Constant(*number) : Constant(std::get<ir::Function>(slot.constant)));
  llvm::Type* word = llvm::Type::getInt64Ty(module_.getContext());
  return llvm::ConstantExpr::getGetElementPtr(
      word, module_.getOrInsertGlobal(constants_symbol, llvm::ArrayType::get(word, 0)),
      llvm::ConstantInt::get(word, known->second));
}

}  // namespace primrec::codegen
