#include "compiler/codegen/jit.h"

#include <llvm/ExecutionEngine/Orc/Core.h>
#include <llvm/ExecutionEngine/Orc/ExecutorProcessControl.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>

#include <atomic>
#include <cstring>
#include <stdexcept>

#include "compiler/codegen/generator.h"
#include "compiler/codegen/target.h"

// The compiler's support library, which LLVM calls to divide double words.
extern "C" {
__uint128_t __udivti3(__uint128_t, __uint128_t);
__uint128_t __umodti3(__uint128_t, __uint128_t);
__int128_t __divti3(__int128_t, __int128_t);
__int128_t __modti3(__int128_t, __int128_t);
}

namespace primrec::codegen {
namespace {

namespace orc = llvm::orc;

constexpr const char* entry_symbol = "primrec_entry";

void check(llvm::Error error) {
  if (error) throw std::runtime_error("native code cannot be loaded: " + llvm::toString(std::move(error)));
}

template <class T>
T checked(llvm::Expected<T> result) {
  check(result.takeError());
  return std::move(*result);
}

struct Session {
  orc::ExecutionSession execution{checked(orc::SelfExecutorProcessControl::Create())};
  orc::ObjectLinkingLayer linker{execution};
  std::atomic<std::uint64_t> libraries = 0;
};

// Never destroyed, since code may be in use until the process ends.
Session& session() {
  static auto* const instance = new Session;
  return *instance;
}

// Each unit is a library of its own, so names never clash and its memory can be freed alone.
class LoadedUnit final : public NativeUnit {
 public:
  LoadedUnit() : library_(session().execution.createBareJITDylib(std::to_string(session().libraries++))) {}
  ~LoadedUnit() override { llvm::consumeError(session().execution.removeJITDylib(library_)); }

  orc::ExecutorAddr load(const Generator& generator, const std::string& object, ir::Linker link) {
    for (const Constant& constant : generator.constants()) {
      const auto* function = std::get_if<ir::Function>(&constant);
      constants_.push_back(function ? ir::Value(link(*function)) : std::get<ir::Value>(constant));
    }
    check(library_.define(orc::absoluteSymbols(imports(generator))));
    check(session().linker.add(library_, llvm::MemoryBuffer::getMemBufferCopy(object)));
    return checked(session().execution.lookup({&library_}, entry_symbol)).getAddress();
  }

 private:
  orc::SymbolMap imports(const Generator& generator) const {
    orc::SymbolMap symbols;
    const auto provide = [&](llvm::StringRef name, auto* address) {
      symbols[session().execution.intern(name)] = {orc::ExecutorAddr::fromPtr(address),
                                                   llvm::JITSymbolFlags::Exported};
    };
    if (!constants_.empty()) provide(constants_symbol, constants_.data());
    for (const auto& [name, kernel] : generator.kernels()) provide(name, kernel);
    provide("primrec_apply", runtime::primrec_apply);
    provide("primrec_apply_to_words", runtime::primrec_apply_to_words);
    provide("primrec_copy", runtime::primrec_copy);
    provide("primrec_load_natural", runtime::primrec_load_natural);
    provide("primrec_store_integer", runtime::primrec_store_integer);
    provide("primrec_release", runtime::primrec_release);
    provide("primrec_refuel", runtime::primrec_refuel);
    provide("primrec_decline", runtime::primrec_decline);
    provide("primrec_poll", runtime::primrec_poll);
    provide("primrec_table", runtime::primrec_table);
    provide("memset", memset);
    provide("memcpy", memcpy);
    provide("memmove", memmove);
    provide("__udivti3", __udivti3);
    provide("__umodti3", __umodti3);
    provide("__divti3", __divti3);
    provide("__modti3", __modti3);
    return symbols;
  }

  orc::JITDylib& library_;
  std::vector<ir::Value> constants_;
};

}  // namespace

std::unique_ptr<NativeUnit> compile_in_process(const ir::Function& function, ir::Form form, bool is_hopeful,
                                               ir::Linker link) {
  const Target target(Target::Cpu::native);
  llvm::LLVMContext context;
  context.setDiscardValueNames(true);
  const auto module = target.new_module(context);
  Generator generator(*module, target.has_wide_vectors(),
                      is_hopeful ? Coverage::hopeful : Coverage::complete);
  llvm::Function* entry = generator.general(function, form);
  entry->setName(entry_symbol);
  entry->setLinkage(llvm::GlobalValue::ExternalLinkage);
  generator.finish();
  target.optimize(*module);

  auto unit = std::make_unique<LoadedUnit>();
  const orc::ExecutorAddr address = unit->load(generator, target.object_code(*module), link);
  if (form == ir::Form::call) {
    unit->call = address.toPtr<runtime::CallEntry>();
  } else {
    unit->fill = address.toPtr<runtime::FillEntry>();
  }
  return unit;
}

}  // namespace primrec::codegen
