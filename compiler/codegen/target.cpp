#include "compiler/codegen/target.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/Verifier.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Passes/PassBuilder.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>

#include <mutex>
#include <set>
#include <stdexcept>

// LLVM's static initialisers, if the link has set them aside with driver/cli/defer_llvm.ld; otherwise null.
using Initializer = void (*)();
extern "C" [[gnu::weak]] const Initializer primrec_llvm_initializers_begin[], primrec_llvm_initializers_end[];

namespace primrec::codegen {
namespace {

// LLVM's passes take more than linear time, so a function past this many blocks is compiled as it stands.
constexpr std::size_t most_blocks_optimized = 4000;

// The code comes already specialised, and compile time is part of every run, so this is a small part of -O2.
constexpr const char* pipeline =
    "function(sroa,early-cse,simplifycfg),"
    "cgscc(inline),"
    "function(instcombine<no-verify-fixpoint>,jump-threading,correlated-propagation,simplifycfg,"
    "loop-mssa(licm),loop(indvars,loop-unroll-full),early-cse<memssa>,loop-vectorize,"
    "instcombine<no-verify-fixpoint>,simplifycfg),"
    "globaldce";

std::string host_features() {
  std::set<std::string> sorted;
  for (const auto& feature : llvm::sys::getHostCPUFeatures())
    sorted.insert((feature.second ? "+" : "-") + feature.first().str());
  return llvm::join(sorted, ",");
}

}  // namespace

Target::Target(Cpu cpu) {
  static std::once_flag initialised;
  std::call_once(initialised, [] {
    for (const Initializer* next = primrec_llvm_initializers_begin; next != primrec_llvm_initializers_end;
         ++next)
      (*next)();
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
  });
  const std::string triple = llvm::sys::getProcessTriple();
  std::string problem;
  const llvm::Target* target = llvm::TargetRegistry::lookupTarget(triple, problem);
  if (!target) throw std::runtime_error("LLVM has no back end for this machine: " + problem);
  const bool is_native = cpu == Cpu::native;
  const char* baseline = llvm::Triple(triple).isX86() ? "x86-64" : "generic";
  llvm::TargetOptions options;
  options.UseInitArray = true;
  machine_.reset(target->createTargetMachine(triple, is_native ? llvm::sys::getHostCPUName() : baseline,
                                             is_native ? host_features() : "", options, llvm::Reloc::PIC_,
                                             llvm::CodeModel::Small, llvm::CodeGenOptLevel::Default));
}

Target::~Target() = default;

bool Target::has_wide_vectors() const {
  return !machine_->getTargetTriple().isX86() || machine_->getTargetFeatureString().contains("+avx2");
}

std::unique_ptr<llvm::Module> Target::new_module(llvm::LLVMContext& context) const {
  auto module = std::make_unique<llvm::Module>("primrec", context);
  module->setTargetTriple(machine_->getTargetTriple().str());
  module->setDataLayout(machine_->createDataLayout());
  module->setPICLevel(llvm::PICLevel::BigPIC);
  return module;
}

void Target::optimize(llvm::Module& module) const {
  std::string problem;
  if (llvm::raw_string_ostream report(problem); llvm::verifyModule(module, &report))
    throw std::logic_error("invalid LLVM IR: " + problem);
  for (llvm::Function& function : module) {
    if (function.size() <= most_blocks_optimized) continue;
    function.addFnAttr(llvm::Attribute::NoInline);
    function.addFnAttr(llvm::Attribute::OptimizeNone);
  }
  llvm::LoopAnalysisManager loops;
  llvm::FunctionAnalysisManager functions;
  llvm::CGSCCAnalysisManager call_graph;
  llvm::ModuleAnalysisManager modules;
  llvm::PassInstrumentationCallbacks callbacks;
  callbacks.registerShouldRunOptionalPassCallback([](llvm::StringRef, const llvm::Any& unit) {
    const auto* const* function = llvm::any_cast<const llvm::Function*>(&unit);
    return !function || !(*function)->hasOptNone();
  });
  llvm::PassBuilder passes(machine_.get(), {}, {}, &callbacks);
  passes.registerModuleAnalyses(modules);
  passes.registerCGSCCAnalyses(call_graph);
  passes.registerFunctionAnalyses(functions);
  passes.registerLoopAnalyses(loops);
  passes.crossRegisterProxies(loops, functions, call_graph, modules);
  llvm::ModulePassManager manager;
  llvm::cantFail(passes.parsePassPipeline(manager, pipeline));
  manager.run(module, modules);
}

std::string Target::emit(llvm::Module& module, bool as_text) const {
  llvm::SmallString<0> bytes;
  llvm::raw_svector_ostream stream(bytes);
  llvm::legacy::PassManager passes;
  if (machine_->addPassesToEmitFile(
          passes, stream, nullptr,
          as_text ? llvm::CodeGenFileType::AssemblyFile : llvm::CodeGenFileType::ObjectFile))
    throw std::runtime_error("LLVM cannot emit code for this machine");
  passes.run(module);
  return std::string(bytes);
}

std::string Target::object_code(llvm::Module& module) const { return emit(module, false); }
std::string Target::assembly(llvm::Module& module) const { return emit(module, true); }

}  // namespace primrec::codegen
