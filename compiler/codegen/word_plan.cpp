#include "compiler/codegen/word_plan.h"

#include <algorithm>

#include "compiler/codegen/word_survey.h"
#include "runtime/exact/table.h"

namespace primrec::codegen {
namespace {

using ir::Op;

constexpr int tightening_rounds = 4;
constexpr int most_rounds = 16;

// A value as it relates to a state of the innermost loop: that state plus `drift`, or else in `absolute`.
struct Relative {
  Slot state;
  Interval drift;
  std::optional<Interval> absolute = {};
};

std::optional<Interval> hull(const std::optional<Interval>& a, const std::optional<Interval>& b) {
  return a && b ? codegen::hull(*a, *b) : a ? a : b;
}

// A slot that a loop updates gets a range by assumption, and each write to it is checked unless it is known
// to fit. So any assumption is safe, and the rounds only look for tight ones: each assumes what the last one
// wrote.
class Planner {
 public:
  Planner(const ir::Procedure& procedure, const Region& region, Tier tier, const Survey& survey,
          CalleeRange callee_range)
      : procedure_(procedure), region_(region), tier_(tier), survey_(survey), callee_range_(callee_range) {}

  std::optional<WordPlan> run() {
    assume_inputs();
    for (int round = 0; round < most_rounds; ++round) {
      walk_region();
      if (!revise_assumptions(round < tightening_rounds)) return std::move(plan_);
    }
    return std::nullopt;
  }

 private:
  const ir::SlotInfo& info(Slot slot) const { return procedure_.slots[slot]; }
  const Interval& range(Slot slot) const { return plan_.slots.at(slot).range; }
  Interval allowed(Slot slot) const {
    const Interval all = Interval::below_power(static_cast<unsigned>(tier_), info(slot).type);
    if (!region_.is_probe()) return all;
    // The last lanes may lie past the search's end.
    const Interval overrun = {0, slot == region_.index ? most_lanes : 0};
    return clamp(region_.enclosing->slots.at(slot).range + overrun, all);
  }
  bool is_updated(Slot slot) const { return info(slot).is_mutable && survey_.written.contains(slot); }

  void assume(Slot slot, const Interval& range) {
    Held& held = plan_.slots[slot];
    held.range = range;
    // An index ends one past the range that its loop's body sees.
    held.width = (indices_.contains(slot) ? range + Interval::of(1) : range).width();
  }

  void assume_constant(Slot slot, const Interval& only) {
    if (only.width() <= 64 || survey_.demand.at(slot) != Demand::low_word) return assume(slot, only);
    assume(slot, Interval::of(only.low & UINT64_MAX));
    plan_.slots[slot].wrapped = true;
  }

  void assume_inputs() {
    std::set<Slot> touched = survey_.read;
    touched.insert(survey_.written.begin(), survey_.written.end());
    if (region_.index) touched.insert(*region_.index);
    for (const Slot slot : touched) {
      if (const auto constant = constant_range(procedure_, slot)) {
        assume_constant(slot, *constant);
      } else if (slot == region_.index) {
        const auto count = region_.loop && region_.loop->count
                               ? constant_range(procedure_, *region_.loop->count)
                               : std::nullopt;
        indices_.insert(slot);
        assume(slot, count ? clamp({0, count->high - 1}, allowed(slot)) : allowed(slot));

      } else if (is_updated(slot)) {
        assume(slot, Interval::small(info(slot).type));
      } else if (is_outer(procedure_, region_, slot)) {
        assume(slot, plan_.inputs[slot] = allowed(slot));
      }
    }
    for (const Slot slot : survey_.written)
      if (is_outer(procedure_, region_, slot) && slot != region_.result) plan_.outputs.insert(slot);
  }

  void walk_region() {
    defined_.clear();
    writes_.clear();
    relatives_.clear();
    plan_.bounded_states.clear();
    plan_.has_checks = plan_.has_slow_words = false;
    for (const Slot slot : plan_.outputs)
      if (slot != region_.index)
        plan_.inputs[slot] = range(slot).is_signed() ? clamp(range(slot), Interval::small()) : range(slot);
    if (!region_.loop) return walk(region_.body);
    // The chunk's states start as the guard allows.
    for (const Slot state : region_.loop->state) writes_[state] = allowed(state);
    walk_iterations(*region_.loop, chunk_length);
  }

  // Once tightening is over, only the ranges that no check protects still change, and only to grow.
  bool revise_assumptions(bool tightening) {
    bool changed = false;
    for (auto [slot, written] : writes_) {
      if (is_outer(procedure_, region_, slot)) written = codegen::hull(written, Interval::of(0));
      const bool may_fill_a_word = reduced_.contains(slot) || plan_.bounded_states.contains(slot);
      if (!may_fill_a_word || written.width() > 64)
        written = clamp(written, Interval::small(info(slot).type));
      const Held before = plan_.slots.at(slot);
      if (tightening) {
        assume(slot, written);
      } else if (indices_.contains(slot) || plan_.bounded_states.contains(slot)) {
        assume(slot, codegen::hull(written, before.range));
      }
      changed = changed || plan_.slots.at(slot) != before;
    }
    return changed;
  }

  void note_check() { plan_.has_checks = plan_.has_slow_words = true; }

  void update(Slot slot, const Interval& written) {
    writes_[slot] = codegen::hull(writes_.try_emplace(slot, written).first->second, written);
    if (!written.within(range(slot))) plan_.has_slow_words = true;
  }

  void walk(ir::BlockId block) {
    for (const ir::Instruction& instruction : procedure_.blocks[block])
      std::visit([&](const auto& specific) { walk(specific); }, instruction);
  }

  Interval natural_range(const ir::Compute& compute) const {
    if (compute.kernel == &runtime::kernels::sieved) return {0, 1};
    if (compute.op == Op::kernel) return Interval::small(info(compute.target).type);
    std::vector<Interval> operands;
    for (const Slot operand : compute.operands) operands.push_back(range(operand));
    // A product is reduced to fit a word. A modulus of 0 would defeat that, so it goes to the general code.
    if (compute.op == Op::remainder && operands[0].width() > 64 && operands[1].low == 0 &&
        operands[1].high > 0)
      operands[1].low = 1;
    // The range of an inner loop's index leaves out the value that it ends on, so it settles no comparison.
    const auto may_be_inner_index = [&](Slot slot) { return info(slot).is_mutable && slot != region_.index; };
    if (compute.op == Op::less && std::ranges::none_of(compute.operands, may_be_inner_index))
      return {operands[0].high < operands[1].low ? 1 : 0, operands[0].low < operands[1].high ? 1 : 0};
    const Interval natural = range_of(compute.op, operands);
    if (calls_kernel(compute, plan_.slots)) return clamp(natural, Interval::small());
    const bool is_square = compute.op == Op::multiply && compute.operands[0] == compute.operands[1];
    return is_square && natural.is_signed() ? Interval{0, natural.high} : natural;
  }

  void walk(const ir::Compute& compute) {
    const bool is_ring = compute.op == Op::add || compute.op == Op::subtract || compute.op == Op::multiply;
    const auto found = survey_.demand.find(compute.target);
    const Demand demand = found == survey_.demand.end() ? Demand::whole : found->second;
    const auto is_wrapped = [&](Slot operand) { return plan_.slots.at(operand).wrapped; };
    const Interval natural = natural_range(compute);

    Held& held = plan_.slots[compute.target];
    held.wrapped = is_ring && demand == Demand::low_word &&
                   (natural.width() > 64 || std::ranges::any_of(compute.operands, is_wrapped));
    held.checked = !held.wrapped && natural.width() > (is_ring && demand != Demand::whole ? 128 : 64);
    assume(compute.target, held.wrapped   ? Interval::below_power(64)
                           : held.checked ? clamp(natural, Interval::below_power(63, ir::Type::integer))
                                          : natural);
    if (held.checked) return note_check();
    if (calls_kernel(compute, plan_.slots)) {
      plan_.has_slow_words = true;
      return;
    }
    const bool divides = compute.op == Op::quotient || compute.op == Op::remainder;
    if (divides) note_division(compute);
    if (held.width > 64) note_check();
    if (compute.op == Op::remainder) reduced_.insert(compute.target);
    relate(compute);
  }

  void note_division(const ir::Compute& compute) {
    const Interval &dividend = range(compute.operands[0]), &divisor = range(compute.operands[1]);
    if (divisor.log2_if_power() >= 0) return;
    const unsigned width = codegen::hull(dividend, divisor).width();
    if (width > 32) plan_.has_slow_words = true;
    if (width > 64) note_check();
  }

  std::optional<Relative> relative(Slot slot) const {
    if (loop_ && std::ranges::count(loop_->state, slot) != 0) return Relative{slot, Interval::of(0)};
    const auto found = relatives_.find(slot);
    if (found == relatives_.end() || !loop_ || std::ranges::count(loop_->state, found->second.state) == 0)
      return std::nullopt;
    return found->second;
  }

  void relate(const ir::Compute& compute) {
    if ((compute.op != Op::add && compute.op != Op::subtract) || plan_.slots.at(compute.target).wrapped)
      return;
    const std::size_t side = compute.op == Op::add && !relative(compute.operands[0]) ? 1 : 0;
    auto shifted = relative(compute.operands[side]);
    if (!shifted) return;
    const Interval& other = range(compute.operands[1 - side]);
    const Interval change = compute.op == Op::add ? other : Interval::of(0) - other;
    shifted->drift = shifted->drift + change;
    if (shifted->absolute) shifted->absolute = *shifted->absolute + change;
    relatives_.insert_or_assign(compute.target, *shifted);
  }

  void walk(const ir::Call& call) {
    assume(call.target, *callee_range_(call.callee));
    note_check();
  }

  void walk(const ir::Copy& copy) {
    if (reduced_.contains(copy.source)) reduced_.insert(copy.target);
    if (is_updated(copy.target)) return update(copy.target, range(copy.source));
    std::optional<Relative> merged = relative(copy.source);
    if (defined_.insert(copy.target).second) {
      assume(copy.target, range(copy.source));
    } else {
      // The second branch of a choice.
      const std::optional<Relative> first = relative(copy.target);
      if (first && merged && first->state == merged->state) {
        merged = {first->state, codegen::hull(first->drift, merged->drift),
                  hull(first->absolute, merged->absolute)};
      } else if (first) {
        merged = {first->state, first->drift, hull(first->absolute, std::optional(range(copy.source)))};
      } else if (merged) {
        merged->absolute = hull(merged->absolute, std::optional(range(copy.target)));
      }
      assume(copy.target, codegen::hull(range(copy.target), range(copy.source)));
    }
    if (merged) relatives_.insert_or_assign(copy.target, *merged);
  }

  void walk(const ir::Branch& branch) {
    if (const auto taken = only_branch(procedure_, branch, plan_.slots)) return walk(*taken);
    walk(branch.then);
    walk(branch.otherwise);
  }

  void walk(const ir::Force& force) {
    if (is_outer(procedure_, region_, force.done)) return;
    update(force.done, Interval::of(1));
    if (defined_.insert(force.done).second) walk(force.block);
  }

  void walk(const ir::Repeat& loop) {
    // No loop runs 2^62 times.
    const Interval every = Interval::small(ir::Type::nat);
    const mpz_class trips = loop.count ? clamp(range(*loop.count), every).high : every.high;
    indices_.insert(loop.index);
    writes_[loop.index] = clamp({0, trips - 1}, every);

    walk_iterations(loop, trips);
  }

  void walk_iterations(const ir::Repeat& loop, const mpz_class& trips) {
    const ir::Repeat* outer = std::exchange(loop_, &loop);
    walk(loop.body);
    for (std::size_t position = 0; position < loop.state.size(); ++position) {
      const Slot state = loop.state[position], next = loop.next[position];

      if (reduced_.contains(next)) reduced_.insert(state);
      const auto step = relative(next);
      if (!step || step->state != state || !bound_accumulator(loop, *step, trips)) update(state, range(next));
    }
    loop_ = outer;
  }

  // After n steps the state is within n drifts of its start, or of a value that replaced it.
  bool bound_accumulator(const ir::Repeat& loop, const Relative& step, const mpz_class& trips) {
    const bool is_chunk = &loop == region_.loop;
    if (loop.resumes && !is_chunk) return false;
    Interval start = *hull(std::optional(writes_.at(step.state)), step.absolute);
    if (is_chunk && step.drift != Interval::of(0))
      start = codegen::hull(start, Interval::small(info(step.state).type));
    const Interval reach = start + step.drift * Interval{0, trips};
    if (!reach.within(Interval::below_power(63, ir::Type::integer))) return false;
    if (is_chunk) plan_.inputs[step.state] = clamp(start, Interval::small());
    writes_[step.state] = reach;
    // It counts as proved once the rounds have settled, with this as its range.
    plan_.bounded_states.insert(step.state);
    return true;
  }

  const ir::Procedure& procedure_;
  const Region& region_;
  const Tier tier_;
  const Survey& survey_;
  CalleeRange callee_range_;
  WordPlan plan_;
  std::set<Slot> indices_;
  std::set<Slot> reduced_;  // remainders, which may fill a word and yet never overflow it
  std::set<Slot> defined_;
  std::map<Slot, Interval> writes_;
  std::map<Slot, Relative> relatives_;
  const ir::Repeat* loop_ = nullptr;
};

}  // namespace

bool calls_kernel(const ir::Compute& compute, const std::map<Slot, Held>& slots) {
  const auto range = [&](std::size_t position) { return slots.at(compute.operands[position]).range; };
  switch (compute.op) {
    case Op::power:
      return range(1).is_signed() || !range(0).is_single() || (range(0).low < 2 && range(0).low != -1);
    case Op::ilog: return !range(0).is_single() || range(0).low < 2 || range(1).width() > 64;
    case Op::isqrt: return !range(0).within(Interval::below_power(63, ir::Type::integer));
    case Op::kernel:
    case Op::gcd:
    case Op::iroot: return true;
    default: return compute.op >= Op::factorial;
  }
}

bool divides_as_doubles(const Interval& dividend, const Interval& divisor) {
  return dividend.within(Interval::below_power(static_cast<unsigned>(Tier::doubles))) &&
         divisor.within(Interval::below_power(64));
}

std::optional<ir::BlockId> only_branch(const ir::Procedure& procedure, const ir::Branch& branch,
                                       const std::map<Slot, Held>& slots) {
  const Interval& condition = slots.at(branch.condition).range;
  if (procedure.slots[branch.condition].is_mutable || !condition.is_single()) return std::nullopt;
  return condition.holds_zero() ? branch.otherwise : branch.then;
}

std::optional<Slot> chosen_slot(const ir::Procedure& procedure, const ir::Branch& branch) {
  const auto last_written = [&](ir::BlockId id) -> std::optional<Slot> {
    const ir::Block& block = procedure.blocks[id];
    const auto* copy = block.empty() ? nullptr : std::get_if<ir::Copy>(&block.back());
    return copy ? std::optional(copy->target) : std::nullopt;
  };
  return last_written(branch.then) == last_written(branch.otherwise) ? last_written(branch.then)
                                                                     : std::nullopt;
}

std::optional<WordPlan> plan_words(const ir::Procedure& procedure, const Region& region, Tier tier,
                                   CalleeRange callee_range) {
  const auto surveyed = survey(procedure, region, callee_range);
  if (!surveyed) return std::nullopt;
  // The enclosing plan leaves out the branches that it never takes.
  const auto is_unplanned = [&](Slot slot) { return !region.enclosing->slots.contains(slot); };
  if (region.is_probe() && std::ranges::any_of(surveyed->read, is_unplanned)) return std::nullopt;
  auto plan = Planner(procedure, region, tier, *surveyed, callee_range).run();
  // An input that is read only in a branch that is never taken may be of any size.
  if (const auto taken = plan ? survey(procedure, region, callee_range, &*plan) : std::nullopt)
    std::erase_if(plan->inputs, [&](const auto& input) {
      return !taken->read.contains(input.first) && !plan->outputs.contains(input.first);
    });
  return plan;
}

}  // namespace primrec::codegen
