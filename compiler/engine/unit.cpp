#include "compiler/engine/unit.h"

#include <algorithm>
#include <chrono>

#include "runtime/support/stack.h"

namespace primrec::engine {
namespace {

using Clock = std::chrono::steady_clock;
using runtime::Context;

// Compiling costs about as much as interpreting this many instructions: a fixed part, and a part for each
// one.
constexpr std::int64_t fixed_compile_cost = 3'000'000;
constexpr std::int64_t compile_cost_per_instruction = 30'000;
constexpr std::int64_t never = INT64_MAX / 2;

// Compiling cannot be interrupted, so `auto` leaves alone what would take more than a moment.
constexpr std::size_t most_instructions_compiled_unasked = 3'000;
// Native frames do not check the stack. Up to this depth they fit in its margin.
constexpr std::uint32_t shallow_call_depth = 100;

struct Restart {};

// False if the work is abandoned. The code is pure, so it is then safe to start again.
template <class Abandoned, class Work>
bool finishes(Context& context, Work work) {
  const std::uint64_t steps_before = context.steps_taken();
  try {
    work();
    return true;
  } catch (const Abandoned&) {
    context.forget_steps(context.steps_taken() - steps_before);
    return false;
  }
}

// Spends a unit's allowance, and abandons the run when that is gone.
class Trial final : public ir::Allowance {
 public:
  explicit Trial(std::atomic<std::int64_t>& allowance) : allowance_(allowance) { left = stretch; }
  ~Trial() override { allowance_.fetch_sub(stretch - left, std::memory_order_relaxed); }

  void exhausted() override {
    // A stretch this slow spent its time in GMP or in callees, where native code gains nothing.
    constexpr auto slow_instruction = std::chrono::nanoseconds(40);
    const Clock::time_point now = Clock::now();
    const bool was_quick = now - std::exchange(last_, now) < slow_instruction * stretch;
    left = stretch;
    if (was_quick && allowance_.fetch_sub(stretch, std::memory_order_relaxed) <= 0) throw Restart{};
  }

 private:
  static constexpr std::int64_t stretch = 100'000;

  std::atomic<std::int64_t>& allowance_;
  Clock::time_point last_;  // first read once a run proves long, since most are a few instructions
};

std::int64_t allowance_for(Mode mode, const ir::Function& function, const ir::Procedure& procedure,
                           std::size_t size) {
  if (mode == Mode::interpreter) return never;
  if (mode == Mode::automatic) {
    if (size > most_instructions_compiled_unasked || function.call_depth() > shallow_call_depth) return never;
    return fixed_compile_cost + compile_cost_per_instruction * static_cast<std::int64_t>(size);
  }
  // A statement with no loop of its own only passes values between calls, once.
  const auto has_loop = [](const ir::Block& block) {
    return std::ranges::any_of(
        block, [](const auto& instruction) { return std::holds_alternative<ir::Repeat>(instruction); });
  };
  return function.parameters().empty() && std::ranges::none_of(procedure.blocks, has_loop) ? never : 0;
}

}  // namespace

runtime::Ref<const runtime::Code> Registry::load(const ir::Function& function) {
  const std::lock_guard lock(mutex);
  if (const auto* known = units ? units->find(function) : nullptr) return *known;
  runtime::Ref<const runtime::Code> unit = runtime::make<Unit>(shared_from_this(), function);
  return units ? units->insert(function, unit) : unit;
}

Unit::Unit(std::shared_ptr<Registry> registry, ir::Function function)
    : registry_(std::move(registry)), function_(std::move(function)) {}

// A unit may own a long chain of callees.
Unit::~Unit() {
  with_stack([&] {
    for (Tiers& tiers : forms_) {
      tiers.bytecode.reset();
      for (auto& native : tiers.native) native.reset();
    }
  });
}

Unit::Tiers& Unit::translated(ir::Form form) const {
  Tiers& tiers = forms_[static_cast<std::size_t>(form)];
  if (tiers.translated.load(std::memory_order_acquire)) return tiers;
  const std::lock_guard lock(mutex_);
  if (tiers.bytecode) return tiers;
  const ir::Procedure procedure = ir::schedule(function_, form);
  tiers.bytecode = std::make_unique<ir::Bytecode>(
      procedure, [&](const ir::Function& used) { return registry_->load(used); });
  tiers.carried = procedure.digits ? procedure.digits->carried.size() : 0;
  tiers.allowance = allowance_for(registry_->mode, function_, procedure, tiers.bytecode->size());
  tiers.translated.store(true, std::memory_order_release);
  return tiers;
}

const codegen::NativeUnit& Unit::compiled(ir::Form form, bool is_hopeful) const {
  Tiers& tiers = forms_[static_cast<std::size_t>(form)];
  auto& native = tiers.native[is_hopeful];
  if (tiers.compiled[is_hopeful].load(std::memory_order_acquire)) return *native;
  const std::lock_guard lock(mutex_);
  if (native) return *native;
  const Clock::time_point start = Clock::now();
  // LLVM recurses deeply, and this may be a worker's small stack.
  on_new_stack([&] {
    native = codegen::compile_in_process(function_, form, is_hopeful,
                                         [&](const ir::Function& used) { return registry_->load(used); });
  });
  registry_->compile_seconds += std::chrono::duration<double>(Clock::now() - start).count();
  tiers.allowance = 0;
  tiers.compiled[is_hopeful].store(true, std::memory_order_release);
  return *native;
}

bool Unit::try_interpreting(Context& context, Tiers& tiers, std::int64_t expected,
                            FunctionRef<void(ir::Allowance&)> run) const {
  const std::int64_t allowance = tiers.allowance.load(std::memory_order_relaxed);
  if (allowance == never) {
    ir::Allowance unlimited;
    with_stack([&] { run(unlimited); });
    return true;
  }
  if (allowance <= expected) return false;
  Trial trial(tiers.allowance);
  return finishes<Restart>(context, [&] { with_stack([&] { run(trial); }); });
}

void Unit::run_natively(Context& context, ir::Form form,
                        FunctionRef<void(const codegen::NativeUnit&)> run) const {
  std::atomic<bool>& is_hopeful = translated(form).is_hopeful;
  const auto attempt = [&] { run(compiled(form, is_hopeful.load(std::memory_order_relaxed))); };
  while (!finishes<runtime::Declined>(context, [&] {
    function_.call_depth() > shallow_call_depth ? on_new_stack(attempt) : with_stack(attempt);
  }))
    is_hopeful = false;
}

runtime::Value Unit::call(Context& context, runtime::Arguments arguments) const {
  Tiers& tiers = translated(ir::Form::call);
  runtime::Value result;
  const auto interpret = [&](ir::Allowance& allowance) {
    result = tiers.bytecode->call(context, arguments, allowance);
  };
  if (!try_interpreting(context, tiers, 0, interpret))
    run_natively(context, ir::Form::call, [&](const codegen::NativeUnit& native) {
      result = runtime::call_native(context, native.call, arguments);
    });
  return result;
}

void Unit::fill(Context& context, runtime::Arguments captures, const runtime::DigitBlock& block,
                runtime::Carry& carry) const {
  Tiers& tiers = translated(ir::Form::digits);
  // Digits stream in blocks, and it is the whole request that repays compiling.
  const std::uint64_t requested = context.job().progress.total.load(std::memory_order_relaxed);
  const std::uint64_t count = std::min<std::uint64_t>(std::max(block.count, requested), UINT32_MAX);
  const auto expected = static_cast<std::int64_t>(count * tiers.bytecode->size());
  const auto interpret = [&](ir::Allowance& allowance) {
    tiers.bytecode->fill(context, captures, block, carry, allowance);
  };
  if (try_interpreting(context, tiers, expected, interpret)) return;
  run_natively(context, ir::Form::digits, [&](const codegen::NativeUnit& native) {
    runtime::fill_native(context, native.fill, tiers.carried, captures, block, carry);
  });
}

bool Unit::carries() const { return translated(ir::Form::digits).carried != 0; }

}  // namespace primrec::engine
