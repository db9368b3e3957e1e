#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "compiler/codegen/jit.h"
#include "compiler/engine/engine.h"
#include "compiler/ir/cache.h"

namespace primrec::engine {

// What an engine's units share. They keep it alive, so that a value can outlive the engine.
struct Registry : std::enable_shared_from_this<Registry> {
  explicit Registry(Mode chosen) : mode(chosen) {}

  runtime::Ref<const runtime::Code> load(const ir::Function& function);

  const Mode mode;
  std::mutex mutex;
  std::optional<ir::Cache<runtime::Ref<const runtime::Code>>> units{
      std::in_place};  // none once the engine is gone
  std::atomic<double> compile_seconds = 0;
};

// One function's code. It starts in the interpreter, and moves to native code when the mode or the work says
// so.
class Unit final : public runtime::Code {
 public:
  Unit(std::shared_ptr<Registry> registry, ir::Function function);
  ~Unit() override;

  runtime::Value call(runtime::Context& context, runtime::Arguments arguments) const override;
  void fill(runtime::Context& context, runtime::Arguments captures, const runtime::DigitBlock& block,
            runtime::Carry& carry) const override;
  bool carries() const override;

 private:
  // The function in one form.
  struct Tiers {
    std::unique_ptr<ir::Bytecode> bytecode;
    std::unique_ptr<codegen::NativeUnit> native[2];  // complete, then hopeful
    std::size_t carried = 0;
    std::atomic<bool> translated = false;
    std::atomic<bool> compiled[2] = {};
    std::atomic<bool> is_hopeful = true;      // until the hopeful code declines
    std::atomic<bool> is_priced = false;      // the allowance covers the size of the code
    std::atomic<std::int64_t> allowance = 0;  // instructions to interpret before compiling
  };

  Tiers& translated(ir::Form form) const;
  const codegen::NativeUnit& compiled(ir::Form form, bool is_hopeful) const;

  using Interpret = FunctionRef<void(ir::Allowance&)>;
  using RunNative = FunctionRef<void(const codegen::NativeUnit&)>;
  // Does the work in one way or the other. It is expected to take at least so many instructions.
  void run(runtime::Context& context, ir::Form form, std::int64_t expected, Interpret interpret,
           RunNative run_native) const;
  // False if the work is for native code.
  bool try_interpreting(runtime::Context& context, Tiers& tiers, std::int64_t expected,
                        Interpret interpret) const;
  bool postpone_compiling(Tiers& tiers) const;

  std::shared_ptr<Registry> registry_;
  ir::Function function_;
  mutable std::mutex mutex_;
  mutable Tiers forms_[2];
};

}  // namespace primrec::engine
