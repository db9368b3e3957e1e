#include "compiler/aot/object_code.h"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>

#include "compiler/codegen/digit_functions.h"
#include "compiler/codegen/generator.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/library/image.h"

namespace primrec::aot {
namespace {

using llvm::Constant;
using llvm::Value;

// The function of runtime/library behind a form, and the parameters that follow the definition's own.
struct Service {
  std::string_view name;
  std::string_view last_parameters;
};

Service service_for(Form form) {
  switch (form) {
    case Form::words: return {"words", "p"};
    case Form::text: return {"text", "p"};
    case Form::gmp: return {"gmp", "p"};
    case Form::decimal: return {"decimal", "wp"};
    case Form::integer: return {"integer", "p"};
    case Form::digits: return {"digits", "wwp"};
    default: return {"sequence", "wp"};
  }
}

runtime::Type runtime_type(check::Type type) {
  if (type == check::Type::nat) return runtime::Type::nat;
  if (type == check::Type::integer) return runtime::Type::integer;
  return type == check::Type::rational ? runtime::Type::rational : runtime::Type::real;
}

// Lays out the tables of runtime/library/image.h, and the exported functions that use them.
class ImageWriter : llvm::IRBuilder<> {
 public:
  ImageWriter(llvm::Module& module, bool has_wide_vectors)
      : IRBuilder(module.getContext()), module_(module), generator_(module, has_wide_vectors) {}

  void write(const Interface& interface, std::span<const ir::Function> functions) {
    std::vector<Constant*> codes;
    for (const ir::Function& function : functions) {
      slots_.push_back({.type = ir::Type::object, .constant = function});
      codes.push_back(generator_.address_of_constant(slots_.back()));
    }
    for (std::size_t position = 0; position < functions.size(); ++position)
      write_export(interface, interface.exports[position], functions[position], codes[position]);
    write_constants(codegen::digit_functions(functions));
    for (const CommonFunction& common : common_functions()) {
      llvm::Function* entry = begin_entry(interface.symbol(common.name), common.signature);
      std::vector<Value*> arguments;
      for (llvm::Argument& argument : entry->args()) arguments.push_back(&argument);
      finish_with(common.name, common.signature, arguments);
    }
  }

 private:
  llvm::Type* type_of(char letter) {
    switch (letter) {
      case 'v': return getVoidTy();
      case 'i': return getInt32Ty();
      case 'w': return getInt64Ty();
      case 'd': return getDoubleTy();
      default: return getPtrTy();
    }
  }

  llvm::FunctionType* type_of(std::string_view signature) {
    std::vector<llvm::Type*> parameters;
    for (const char letter : signature.substr(1)) parameters.push_back(type_of(letter));
    return llvm::FunctionType::get(type_of(signature[0]), parameters, false);
  }

  llvm::GlobalVariable* add_global(Constant* value, const char* name = nullptr) {
    const auto linkage = name ? llvm::GlobalValue::ExternalLinkage : llvm::GlobalValue::PrivateLinkage;
    auto* global =
        new llvm::GlobalVariable(module_, value->getType(), true, linkage, value, name ? name : "");
    if (name) global->setVisibility(llvm::GlobalValue::HiddenVisibility);
    return global;
  }

  Constant* add_text(std::string_view text) {
    return add_global(llvm::ConstantDataArray::getString(getContext(), text));
  }
  Constant* or_null(Constant* pointer) { return pointer ? pointer : Constant::getNullValue(getPtrTy()); }
  llvm::BasicBlock* add_block() {
    return llvm::BasicBlock::Create(getContext(), "", GetInsertBlock()->getParent());
  }

  llvm::Function* begin_entry(const std::string& symbol, std::string_view signature) {
    auto* entry =
        llvm::Function::Create(type_of(signature), llvm::GlobalValue::ExternalLinkage, symbol, module_);
    entry->setDoesNotThrow();
    SetInsertPoint(llvm::BasicBlock::Create(getContext(), "", entry));
    return entry;
  }

  void finish_with(std::string_view service, std::string_view signature, llvm::ArrayRef<Value*> arguments) {
    const std::string symbol = "primrec_library_" + std::string(service);
    Value* result = CreateCall(module_.getOrInsertFunction(symbol, type_of(signature)), arguments);
    signature[0] == 'v' ? CreateRetVoid() : CreateRet(result);
  }

  void write_export(const Interface& interface, const Export& exported, const ir::Function& function,
                    Constant* code) {
    const check::Definition& definition = *exported.definition;
    // A value without parameters is better kept than computed again.
    const bool tries_words = exported.has(Form::words) &&
                             function.call_depth() <= runtime::library::shallow_call_depth &&
                             (!definition.parameters.empty() || !function.has(ir::has_loop | ir::has_call));
    llvm::Function* on_words = tries_words ? generator_.on_words(function) : nullptr;
    generator_.finish();

    std::string types;
    for (const check::Parameter& parameter : definition.parameters)
      types += static_cast<char>(runtime_type(parameter.type));
    types += static_cast<char>(runtime_type(definition.type));
    Constant* table = add_global(llvm::ConstantStruct::getAnon(
        {add_text(definition.name), code, getInt64(definition.parameters.size()), add_text(types),
         or_null(on_words ? word_entry(*on_words) : nullptr)}));
    for (const Form form : exported.forms) {
      const bool is_direct = form == Form::words && on_words && is_self_contained(*on_words);
      write_entry(interface.symbol(exported, form), form, definition.parameters.size(), table,
                  is_direct ? on_words : nullptr);
    }
  }

  // A runtime::library::WordEntry.
  llvm::Function* word_entry(llvm::Function& on_words) {
    llvm::Function* entry =
        generator_.add_function("unpack." + on_words.getName(), getInt64Ty(), {getPtrTy(), getPtrTy()});
    SetInsertPoint(llvm::BasicBlock::Create(getContext(), "", entry));
    std::vector<Value*> arguments = {entry->getArg(0)};
    for (std::size_t position = 0; position + 1 < on_words.arg_size(); ++position)
      arguments.push_back(
          CreateLoad(getInt64Ty(), CreateConstGEP1_64(getInt64Ty(), entry->getArg(1), position)));
    CreateRet(CreateCall(&on_words, arguments));
    return entry;
  }

  // Whether a word form never enters the runtime, not even for more fuel. Unlike the runtime, generated code
  // is exact in any rounding mode.
  bool is_self_contained(const llvm::Function& function) {
    if (function.isDeclaration()) return function.isIntrinsic();
    if (const auto known = self_contained_.find(&function); known != self_contained_.end())
      return known->second;
    const bool result = llvm::all_of(llvm::instructions(function), [&](const llvm::Instruction& step) {
      const auto* call = llvm::dyn_cast<llvm::CallInst>(&step);
      return !call || is_self_contained(*call->getCalledFunction());
    });
    return self_contained_[&function] = result;
  }

  void write_entry(const std::string& symbol, Form form, std::size_t arity, Constant* table,
                   llvm::Function* direct) {
    const auto [service, last_parameters] = service_for(form);
    const std::string own(arity, form == Form::words ? 'w' : 'p');
    llvm::Function* entry = begin_entry(symbol, "ip" + own + std::string(last_parameters));
    Value* packed = CreateAlloca(llvm::ArrayType::get(getInt64Ty(), arity));
    if (direct) answer_directly(*entry, *direct);
    std::vector<Value*> arguments = {entry->getArg(0), table, packed};
    for (unsigned position = 0; position + 1 < entry->arg_size(); ++position) {
      if (position < arity) {
        CreateStore(entry->getArg(1 + position), CreateConstGEP1_64(getInt64Ty(), packed, position));
      } else {
        arguments.push_back(entry->getArg(1 + position));
      }
    }
    finish_with(service, "ippp" + std::string(last_parameters), arguments);
  }

  // Returns without entering the runtime, unless the word form declines or the caller's context needs
  // attention.
  void answer_directly(llvm::Function& entry, llvm::Function& on_words) {
    Value *handle = entry.getArg(0), *result = entry.getArg(entry.arg_size() - 1);
    // All that generated code reads of a context.
    Value* fuel = CreateAlloca(getInt64Ty());
    CreateStore(getInt64(0), fuel);
    llvm::BasicBlock* otherwise = add_block();
    const auto require = [&](Value* condition) {
      llvm::BasicBlock* next = add_block();
      CreateCondBr(condition, next, otherwise);
      SetInsertPoint(next);
    };
    llvm::LoadInst* attention =
        CreateLoad(getInt32Ty(), CreateSelect(CreateIsNull(handle), add_global(getInt32(0)), handle));
    attention->setAtomic(llvm::AtomicOrdering::Monotonic);
    require(CreateAnd(CreateIsNull(attention), CreateIsNotNull(result)));

    std::vector<Value*> arguments = {fuel};
    for (unsigned position = 1; position + 1 < entry.arg_size(); ++position)
      arguments.push_back(entry.getArg(position));
    Value* answer = CreateCall(&on_words, arguments);
    require(CreateICmpNE(answer, getInt64(runtime::word_declined)));
    CreateStore(answer, result);
    CreateRet(getInt32(0));
    SetInsertPoint(otherwise);
  }

  Constant* recipe(std::uint64_t original, Constant* number = nullptr, Constant* call = nullptr,
                   Constant* fill = nullptr, std::uint64_t carried = 0, std::uint64_t call_depth = 0) {
    return llvm::ConstantStruct::getAnon({getInt64(original), or_null(number), or_null(call), or_null(fill),
                                          getInt64(carried), getInt64(call_depth)});
  }

  Constant* code_recipe(std::uint64_t position, const ir::Function& function, bool gives_digits) {
    llvm::Function* call = generator_.general(function, ir::Form::call);
    llvm::Function* fill = gives_digits ? generator_.general(function, ir::Form::digits) : nullptr;
    generator_.finish();
    const std::size_t carried =
        fill ? generator_.procedure(function, ir::Form::digits).digits->carried.size() : 0;
    return recipe(position, nullptr, call, fill, carried, function.call_depth());
  }

  // A function has one runtime::Code however often it occurs, since that is the key of what a job caches.
  void write_constants(const std::unordered_set<ir::Function>& digit_functions) {
    runtime::Job job;
    runtime::Context context(job);
    std::unordered_map<ir::Function, std::size_t> originals;
    std::vector<Constant*> recipes;
    // The list grows as the functions on it are emitted.
    for (std::size_t position = 0; position < generator_.constants().size(); ++position) {
      const codegen::Constant constant = generator_.constants()[position];
      if (const auto* number = std::get_if<ir::Value>(&constant)) {
        recipes.push_back(recipe(position, add_text(runtime::to_text(context, *number, 16))));
        continue;
      }
      const auto& function = std::get<ir::Function>(constant);
      const auto [original, is_new] = originals.emplace(function, position);
      recipes.push_back(is_new ? code_recipe(position, function, digit_functions.contains(function))
                               : recipe(original->second));
    }
    add_global(getInt64(recipes.size()), "primrec_constant_count");
    add_global(llvm::ConstantArray::get(llvm::ArrayType::get(recipes[0]->getType(), recipes.size()), recipes),
               "primrec_recipes");

    llvm::GlobalVariable* declared = module_.getGlobalVariable(codegen::constants_symbol);
    llvm::GlobalVariable* defined =
        add_global(Constant::getNullValue(llvm::ArrayType::get(getInt64Ty(), recipes.size())),
                   codegen::constants_symbol);
    defined->setConstant(false);
    defined->takeName(declared);
    declared->replaceAllUsesWith(defined);
    declared->eraseFromParent();
  }

  llvm::Module& module_;
  codegen::Generator generator_;
  std::deque<ir::SlotInfo> slots_;  // the generator knows them by their addresses
  std::unordered_map<const llvm::Function*, bool> self_contained_;
};

}  // namespace

std::string object_code(const Interface& interface, std::span<const ir::Function> functions,
                        codegen::Target::Cpu cpu) {
  const codegen::Target target(cpu);
  llvm::LLVMContext context;
  context.setDiscardValueNames(true);
  const auto module = target.new_module(context);
  ImageWriter(*module, target.has_wide_vectors()).write(interface, functions);
  // So that a host's debugger or profiler can walk through these frames.
  for (llvm::Function& function : *module) function.setUWTableKind(llvm::UWTableKind::Default);
  target.optimize(*module);
  return target.object_code(*module);
}

}  // namespace primrec::aot
