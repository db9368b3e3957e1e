#include "compiler/engine/unit.h"

#include <algorithm>
#include <chrono>

#include "compiler/ir/build.h"
#include "compiler/ir/reach.h"
#include "runtime/support/stack.h"

namespace primrec::engine {
namespace {

using Clock = std::chrono::steady_clock;
using runtime::Context;

// Compiling costs about as much as interpreting this many instructions: a fixed part, and one for each node.
constexpr std::int64_t fixed_compile_cost = 1'500'000;
constexpr std::int64_t compile_cost_per_node = 60'000;
constexpr std::int64_t complete_code_factor = 4;
constexpr std::int64_t never = INT64_MAX / 2;

// Compiling cannot be interrupted, so `auto` leaves alone what would take more than a moment.
constexpr std::size_t most_nodes_compiled_unasked = 3'000;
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
    constexpr std::chrono::nanoseconds slow_instruction(40), typical_instruction(5);
    const Clock::time_point now = Clock::now();
    const auto elapsed = now - std::exchange(last_, now);
    left = stretch;
    if (elapsed > slow_instruction * stretch) return;
    // The count includes branches that were not taken, so the clock is the better measure.
    if (allowance_.fetch_sub(elapsed / typical_instruction, std::memory_order_relaxed) <= 0) throw Restart{};
  }

 private:
  static constexpr std::int64_t stretch = 100'000;

  std::atomic<std::int64_t>& allowance_;
  Clock::time_point last_;  // first read once a run proves long, since most are a few instructions
};

std::int64_t allowance_for(Mode mode, const ir::Function& function, const ir::Procedure& procedure) {
  if (mode == Mode::interpreter) return never;
  if (mode == Mode::automatic) return function.call_depth() > shallow_call_depth ? never : fixed_compile_cost;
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
  tiers.allowance = allowance_for(registry_->mode, function_, procedure);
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
                            Interpret interpret) const {
  const std::int64_t allowance = tiers.allowance.load(std::memory_order_relaxed);
  if (allowance == never) {
    ir::Allowance unlimited;
    with_stack([&] { interpret(unlimited); });
    return true;
  }
  if (allowance <= expected) return false;
  Trial trial(tiers.allowance);
  return finishes<Restart>(context, [&] { with_stack([&] { interpret(trial); }); });
}

// Callees are compiled too, but are counted only now, since most functions never get this far.
bool Unit::postpone_compiling(Tiers& tiers) const {
  if (registry_->mode != Mode::automatic || tiers.is_priced.exchange(true)) return false;
  std::size_t size = 0;
  for (const ir::Function& used : ir::reachable_functions({&function_, 1}))
    size += ir::post_order(used.results()).size();
  const std::int64_t cost =
      compile_cost_per_node * static_cast<std::int64_t>(size) * (tiers.is_hopeful ? 1 : complete_code_factor);
  tiers.allowance = size > most_nodes_compiled_unasked ? never : cost;
  return true;
}

void Unit::run(Context& context, ir::Form form, std::int64_t expected, Interpret interpret,
               RunNative run_native) const {
  Tiers& tiers = translated(form);
  while (!try_interpreting(context, tiers, expected, interpret)) {
    if (postpone_compiling(tiers)) continue;
    const auto attempt = [&] { run_native(compiled(form, tiers.is_hopeful)); };
    const auto with_room = [&] {
      function_.call_depth() > shallow_call_depth ? on_new_stack(attempt) : with_stack(attempt);
    };
    if (finishes<runtime::Declined>(context, with_room)) return;
    if (tiers.is_hopeful.exchange(false)) tiers.is_priced = false;
  }
}

runtime::Value Unit::call(Context& context, runtime::Arguments arguments) const {
  runtime::Value result;
  run(
      context, ir::Form::call, 0,
      [&](ir::Allowance& allowance) {
        result = translated(ir::Form::call).bytecode->call(context, arguments, allowance);
      },
      [&](const codegen::NativeUnit& native) {
        result = runtime::call_native(context, native.call, arguments);
      });
  return result;
}

void Unit::fill(Context& context, runtime::Arguments captures, const runtime::DigitBlock& block,
                runtime::Carry& carry) const {
  const Tiers& tiers = translated(ir::Form::digits);
  // Digits stream in blocks, and it is the whole request that repays compiling.

  const auto count =
      static_cast<std::int64_t>(std::min<std::uint64_t>(std::max(block.count, block.requested), UINT32_MAX));
  run(
      context, ir::Form::digits, count * tiers.bytecode->typical_length(),
      [&](ir::Allowance& allowance) { tiers.bytecode->fill(context, captures, block, carry, allowance); },
      [&](const codegen::NativeUnit& native) {
        runtime::fill_native(context, native.fill, tiers.carried, captures, block, carry);
      });
}

bool Unit::carries() const { return translated(ir::Form::digits).carried != 0; }

}  // namespace primrec::engine
