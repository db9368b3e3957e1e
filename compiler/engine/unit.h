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
 std::atomic<bool> is_hopeful = true;  // until the hopeful code declines
    std::atomic<std::int64_t> allowance = 0;  // instructions to interpret before compiling
  };

  Tiers& translated(ir::Form form) const;
  const codegen::NativeUnit& compiled(ir::Form form, bool is_hopeful) const;
  // False if the work is for native code; `expected` is a lower bound on its instructions.
  bool try_interpreting(runtime::Context& context, Tiers& tiers, std::int64_t expected,
                        FunctionRef<void(ir::Allowance&)> run) const;
  void run_natively(runtime::Context& context, ir::Form form, FunctionRef<void(const codegen::NativeUnit&)> run) const;

  std::shared_ptr<Registry> registry_;
  ir::Function function_;
  mutable std::mutex mutex_;
  mutable Tiers forms_[2];
};

}  // namespace primrec::engine
