#pragma once

#include <memory>
#include <string>

namespace llvm {
class LLVMContext;
class Module;
class TargetMachine;
}  // namespace llvm

namespace primrec::codegen {

// LLVM's optimiser and back end, for one processor. Its code is position-independent. Make one before any
// other use of LLVM.
class Target {
 public:
  enum class Cpu : std::uint8_t { baseline, native };

  explicit Target(Cpu cpu);
  ~Target();

  bool has_wide_vectors() const;
  std::unique_ptr<llvm::Module> new_module(llvm::LLVMContext& context) const;
  // Throws std::logic_error if the module is not valid.
  void optimize(llvm::Module& module) const;
  std::string object_code(llvm::Module& module) const;
  std::string assembly(llvm::Module& module) const;

 private:
  std::string emit(llvm::Module& module, bool as_text) const;

  std::unique_ptr<llvm::TargetMachine> machine_;
};

}  // namespace primrec::codegen
