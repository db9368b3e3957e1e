#pragma once

#include <llvm/IR/Module.h>

#include <deque>
#include <functional>
#include <map>
#include <unordered_map>
#include <variant>

#include "compiler/codegen/word_plan.h"

namespace primrec::codegen {

// A number too large to be a word, or a function that is needed as a runtime::Code.
using Constant = std::variant<ir::Value, ir::Function>;

// Generated code reads its constants from an array of runtime::Value of this name, which whoever links it
// supplies.
inline constexpr const char* constants_symbol = "primrec_constants";

enum class Coverage : std::uint8_t {
  complete,
  // A loop that has word copies gets nothing else, and fails with runtime::Declined where they do not
  // suffice. That is several times quicker to compile.
  hopeful,
};

// Translates functions, and all that they call, into one module. What it gives has internal linkage.
class Generator {
 public:
  // `has_wide_vectors`: the target rounds vectors of doubles in one instruction.
  Generator(llvm::Module& module, bool has_wide_vectors, Coverage coverage = Coverage::complete)
      : module_(module), has_wide_vectors_(has_wide_vectors), coverage_(coverage) {}

  // A runtime::CallEntry or runtime::FillEntry.
  llvm::Function* general(const ir::Function& function, ir::Form form);
  // int64_t (Context*, int64_t...), which may give runtime::word_declined; null if the function has no such
  // form.
  llvm::Function* on_words(const ir::Function& function);
  // Emits the bodies of all that has been asked for.
  void finish();

  const ir::Procedure& procedure(const ir::Function& function, ir::Form form);
  const std::vector<Constant>& constants() const { return constants_; }
  // By symbol.
  const std::map<std::string, const runtime::Kernel*>& kernels() const { return kernels_; }

  // For the emitters.
  llvm::Module& module() const { return module_; }
  std::size_t function_count() const { return entries_.size(); }
  bool has_wide_vectors() const { return has_wide_vectors_; }
  bool is_hopeful() const { return coverage_ == Coverage::hopeful; }
  llvm::Function* add_function(const llvm::Twine& name, llvm::Type* result,
                               llvm::ArrayRef<llvm::Type*> parameters);
  void later(std::function<void()> emit) { pending_.push_back(std::move(emit)); }
  std::optional<WordPlan> plan(const ir::Procedure& procedure, const Region& region, Tier tier);
  llvm::Constant* add_table(llvm::ArrayRef<llvm::Constant*> entries);
  llvm::Constant* address_of(const runtime::Kernel& kernel);
  llvm::Constant* address_of_constant(const ir::SlotInfo& slot);

 private:
  struct Entry {
    std::optional<ir::Procedure> procedures[2];
    llvm::Function* general[2] = {};
    std::optional<std::optional<WordPlan>> word_plan;
    llvm::Function* on_words = nullptr;
  };

  const std::optional<WordPlan>& word_plan(const ir::Function& function);

  llvm::Module& module_;
  bool has_wide_vectors_;
  Coverage coverage_;
  std::unordered_map<ir::Function, Entry> entries_;
  std::deque<std::function<void()>> pending_;
  std::vector<Constant> constants_;
  std::unordered_map<const ir::SlotInfo*, std::size_t> constant_positions_;
  std::map<std::string, const runtime::Kernel*> kernels_;
};

}  // namespace primrec::codegen
