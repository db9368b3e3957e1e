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
constexpr std::int64_t fixed_compile_cost = 2'000'000;
constexpr std::int64_t compile_cost_per_instruction = 30'000;
constexpr std::int64_t never = INT64_MAX / 2;

// Compiling cannot be interrupted, so `auto` leaves alone what would take more than a moment.
constexpr std::size_t most_instructions_compiled_unasked = 3'000;
// Native frames do not check the stack. Up to this depth they fit in its margin.
constexpr std::uint32_t shallow_call_depth = 100;

struct Restart {};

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
      tiers.native.reset();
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

const codegen::NativeUnit& Unit::compiled(ir::Form form) const {
  Tiers& tiers = forms_[static_cast<std::size_t>(form)];
  if (tiers.compiled.load(std::memory_order_acquire)) return *tiers.native;
  const std::lock_guard lock(mutex_);
  if (tiers.native) return *tiers.native;
  const Clock::time_point start = Clock::now();
  // LLVM recurses deeply, and this may be a worker's small stack.
  on_new_stack([&] {
    tiers.native = codegen::compile_in_process(
        function_, form, [&](const ir::Function& used) { return registry_->load(used); });
  });
  registry_->compile_seconds += std::chrono::duration<double>(Clock::now() - start).count();
  tiers.compiled.store(true, std::memory_order_release);
  return *tiers.native;
}

bool Unit::try_interpreting(Context& context, Tiers& tiers, std::int64_t expected,
                            FunctionRef<void(ir::Allowance&)> run) const {
  if (tiers.compiled.load(std::memory_order_relaxed)) return false;
  const std::int64_t allowance = tiers.allowance.load(std::memory_order_relaxed);
  if (allowance == never) {
    ir::Allowance unlimited;
    with_stack([&] { run(unlimited); });
    return true;
  }
  if (allowance <= expected) return false;
  const std::uint64_t steps_before = context.steps_taken();
  try {
    Trial trial(tiers.allowance);
    with_stack([&] { run(trial); });
    return true;
  } catch (const Restart&) {
    // The code is pure, so it is safe to start again.
    context.forget_steps(context.steps_taken() - steps_before);
    return false;
  }
}

void Unit::with_room_for_calls(FunctionRef<void()> run) const {
  function_.call_depth() > shallow_call_depth ? on_new_stack(run) : with_stack(run);
}

runtime::Value Unit::call(Context& context, runtime::Arguments arguments) const {
  Tiers& tiers = translated(ir::Form::call);
  runtime::Value result;
  const auto interpret = [&](ir::Allowance& allowance) {
    result = tiers.bytecode->call(context, arguments, allowance);
  };
  if (!try_interpreting(context, tiers, 0, interpret))
    with_room_for_calls(
        [&] { result = runtime::call_native(context, compiled(ir::Form::call).call, arguments); });
  return result;
}

void Unit::fill(Context& context, runtime::Arguments captures, const runtime::DigitBlock& block,
                runtime::Carry& carry) const {
  Tiers& tiers = translated(ir::Form::digits);
  const auto expected = static_cast<std::int64_t>(block.count * tiers.bytecode->size());
  const auto interpret = [&](ir::Allowance& allowance) {
    tiers.bytecode->fill(context, captures, block, carry, allowance);
  };
  if (try_interpreting(context, tiers, expected, interpret)) return;
  with_room_for_calls([&] {
    runtime::fill_native(context, compiled(ir::Form::digits).fill, tiers.carried, captures, block, carry);
  });
}

bool Unit::carries() const { return translated(ir::Form::digits).carried != 0; }

}  // namespace primrec::engine
