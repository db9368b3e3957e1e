#include "compiler/codegen/word_lanes.h"

#include <algorithm>

#include "compiler/codegen/word_survey.h"
#include "runtime/exact/table.h"

namespace primrec::codegen {
namespace {

using ir::Op;

// A masked loop runs until its slowest lane stops. Past this, a probe of each search does better.
constexpr int longest_masked_search = 128;

class LanePlanner {
 public:
  LanePlanner(const ir::Procedure& procedure, const Region& region, WordPlan& plan)
      : procedure_(procedure), region_(region), plan_(plan) {}

  // The number of lanes.
  unsigned run(bool has_wide_vectors) {
    vary(*region_.index, true);
    held(*region_.index).stride = 1;
    while (is_possible_ && std::exchange(has_changed_, false)) {
      forced_.clear();
      walk(region_.body);
    }
    // Lanes that may be wasted must be cheap.
    const bool wastes_lanes = region_.is_probe() || !plan_.masked_loops.empty();
    if (!is_possible_ || (wastes_lanes && (divides_lane_by_lane_ || !has_wide_vectors))) return 1;
    // Most searches are short, but the sieve's answers come a word at a time.
    if (region_.is_probe()) return plan_.reads_sieve ? most_lanes : 16;
    const bool is_wide = std::ranges::any_of(
        plan_.slots, [](const auto& slot) { return slot.second.varying && slot.second.width > 32; });
    return is_wide || wastes_lanes ? 32 : most_lanes;
  }

 private:
  Held& held(Slot slot) { return plan_.slots.at(slot); }
  void require(bool condition) { is_possible_ = is_possible_ && condition; }

  void vary(Slot slot, bool varying) {
    if (varying && !std::exchange(held(slot).varying, true)) has_changed_ = true;
  }

  void walk(ir::BlockId block) {
    for (const ir::Instruction& instruction : procedure_.blocks[block])
      if (is_possible_) std::visit([&](const auto& specific) { walk(specific); }, instruction);
  }

  void walk(const ir::Compute& compute) {
    if (calls_kernel(compute, plan_.slots)) {
      require(is_sieve_window(compute));
      plan_.reads_sieve = true;
      return vary(compute.target, true);
    }
    vary(compute.target,
         std::ranges::any_of(compute.operands, [&](Slot slot) { return held(slot).varying; }));
    if (!held(compute.target).varying) return;
    held(compute.target).stride = stride_of(compute);
    const Interval &first = held(compute.operands.front()).range, &last = held(compute.operands.back()).range;
    if (compute.op == Op::power) require(!has_table_of_powers(first));
    if ((compute.op == Op::quotient || compute.op == Op::remainder) && last.log2_if_power() < 0 &&
        !divides_as_doubles(first, last))
      divides_lane_by_lane_ = true;
  }

  bool is_sieve_window(const ir::Compute& compute) {
    if (!region_.is_probe() || compute.kernel != &runtime::kernels::sieved) return false;
    const auto& stride = held(compute.operands[1]).stride;
    return stride && *stride != 0 && abs(*stride) <= 2;
  }

  std::optional<mpz_class> stride_of(const ir::Compute& compute) {
    if (compute.op != Op::add && compute.op != Op::subtract && compute.op != Op::multiply)
      return std::nullopt;
    const Held &a = held(compute.operands[0]), &b = held(compute.operands[1]);
    if ((a.varying && !a.stride) || (b.varying && !b.stride)) return std::nullopt;
    const mpz_class first = a.stride.value_or(0), second = b.stride.value_or(0);
    if (compute.op == Op::add) return first + second;
    if (compute.op == Op::subtract) return first - second;
    if (procedure_.number(compute.operands[0])) return a.range.low * second;
    if (procedure_.number(compute.operands[1])) return first * b.range.low;
    return std::nullopt;
  }

  void walk(const ir::Call& /*call*/) { require(false); }

  // The copy declines if any lane fails a check, which must not be for a value that nothing needs.
  void walk(const ir::Copy& copy) {
    vary(copy.target, held(copy.source).varying);
    const bool is_checked = !held(copy.source).range.within(held(copy.target).range) &&
                            !plan_.bounded_states.contains(copy.target);
    require(!is_checked || (!is_masked_ && !is_forced_));
  }

  void walk(const ir::Branch& branch) {
    if (const auto taken = only_branch(procedure_, branch, plan_.slots)) return walk(*taken);
    const bool diverges = held(branch.condition).varying;
    const bool was_masked = std::exchange(is_masked_, is_masked_ || diverges);
    walk(branch.then);
    walk(branch.otherwise);
    is_masked_ = was_masked;
    if (!diverges) return;
    const auto target = chosen_slot(procedure_, branch);
    target ? vary(*target, true) : require(enters_loop(branch));
  }

  bool enters_loop(const ir::Branch& branch) const {
    const ir::Block& then = procedure_.blocks[branch.then];
    return procedure_.blocks[branch.otherwise].empty() && !then.empty() &&
           std::holds_alternative<ir::Repeat>(then.back());
  }

  // It runs once for all lanes, whichever of them ask.
  void walk(const ir::Force& force) {
    if (is_outer(procedure_, region_, force.done) || !forced_.insert(force.done).second) return;
    const bool was_masked = std::exchange(is_masked_, false), was_forced = std::exchange(is_forced_, true);
    walk(force.block);
    is_masked_ = was_masked;
    is_forced_ = was_forced;
  }

  void walk(const ir::Repeat& loop) {
    if (region_.is_probe() || loop.resumes || !loop.count) return require(false);
    const bool has_mask = is_masked_ || loop.stop || held(*loop.count).varying;
    if (has_mask) {
      require(!is_forced_ && held(*loop.count).width <= 64);
      require(!loop.stop || held(*loop.count).range.high <= longest_masked_search);
      plan_.masked_loops.insert(loop.index);
    }
    const bool was_masked = std::exchange(is_masked_, has_mask);
    walk(loop.body);
    for (std::size_t position = 0; const Slot state : loop.state) {
      walk(ir::Copy{state, loop.next[position++]});
      vary(state, has_mask);
    }
    is_masked_ = was_masked;
    if (loop.stop) vary(*loop.stop, true);
  }

  const ir::Procedure& procedure_;
  const Region& region_;
  WordPlan& plan_;
  std::set<Slot> forced_;
  bool is_possible_ = true;
  bool has_changed_ = false;
  bool divides_lane_by_lane_ = false;
  bool is_masked_ = false;  // only some lanes need what is being walked
  bool is_forced_ = false;
};

}  // namespace

void plan_lanes(const ir::Procedure& procedure, const Region& region, bool has_wide_vectors, WordPlan& plan) {
  if (!region.index || region.loop || plan.has_checks || !plan.outputs.empty()) return;
  WordPlan in_lanes = plan;
  in_lanes.lanes = LanePlanner(procedure, region, in_lanes).run(has_wide_vectors);
  if (in_lanes.lanes > 1) plan = std::move(in_lanes);
}

}  // namespace primrec::codegen
