#include "compiler/codegen/word_survey.h"

#include <algorithm>
#include <ranges>

#include "runtime/exact/integer.h"

namespace primrec::codegen {
namespace {

using ir::Op;

// Each loop of a nest gets a copy of all that is inside it, so both size and depth are bounded.
constexpr int most_instructions = 1500;
constexpr std::uint32_t most_nested_loops = 6;

// Walks backwards, so that every reader of a value is seen before what makes it.
class Surveyor {
 public:
  Surveyor(const ir::Procedure& procedure, const Region& region, CalleeRange callee_range,
           const WordPlan* plan)
      : procedure_(procedure), region_(region), callee_range_(callee_range), plan_(plan) {}

  std::optional<Survey> run() {
    if (region_.loop) {
      visit_iteration(*region_.loop);
    } else {
      read(region_.result.value_or(procedure_.result));
      visit(region_.body);
    }
    return possible_ ? std::optional(std::move(survey_)) : std::nullopt;
  }

 private:
  void read(Slot slot, Demand demand = Demand::whole) {
    const auto constant = constant_range(procedure_, slot);
    possible_ = possible_ && is_integer(procedure_, slot) &&
                (!constant || constant->width() <= 128 || demand == Demand::low_word);
    survey_.read.insert(slot);
    Demand& known = survey_.demand.try_emplace(slot, demand).first->second;
    known = std::max(known, demand);
  }

  void write(Slot slot) {
    possible_ = possible_ && is_integer(procedure_, slot);
    survey_.written.insert(slot);
  }

  void visit(ir::BlockId block) {
    for (const ir::Instruction& instruction : procedure_.blocks[block] | std::views::reverse) {
      possible_ = possible_ && --budget_ >= 0;
      if (!possible_) return;
      std::visit([&](const auto& specific) { visit(specific); }, instruction);
    }
  }

  Demand demand_on_operand(const ir::Compute& compute, std::size_t position) {
    if (compute.op == Op::add || compute.op == Op::subtract || compute.op == Op::multiply)
      return survey_.demand.try_emplace(compute.target, Demand::whole).first->second;
    if (position != 0 || (compute.op != Op::remainder && compute.op != Op::quotient)) return Demand::whole;
    const auto divisor = constant_range(procedure_, compute.operands[1]);
    const int shift = divisor ? divisor->log2_if_power() : -1;
    if (compute.op == Op::quotient) return shift >= 0 ? Demand::reduced : Demand::whole;
    return shift >= 0 && shift <= 64 ? Demand::low_word : Demand::reduced;
  }

  void visit(const ir::Compute& compute) {
    write(compute.target);
    for (std::size_t position = 0; const Slot operand : compute.operands) {
      // A kernel may take any value that is at hand as it is.
      const bool is_at_hand = procedure_.slots[operand].constant.index() != 0 ||
                              (region_.index && is_outer(procedure_, region_, operand));
      if (compute.op != Op::kernel || is_integer(procedure_, operand) || !is_at_hand)
        read(operand, demand_on_operand(compute, position));
      ++position;
    }
  }

  void visit(const ir::Call& call) {
    write(call.target);
    for (const Slot argument : call.arguments) read(argument);
    possible_ = possible_ && callee_range_(call.callee);
  }

  void visit(const ir::Copy& copy) {
    write(copy.target);
    read(copy.source);
  }

  void visit(const ir::Branch& branch) {
    if (const auto taken = plan_ ? only_branch(procedure_, branch, plan_->slots) : std::nullopt) {
      visit(*taken);
    } else {
      visit(branch.otherwise);
      visit(branch.then);
    }
    read(branch.condition);
  }

  void visit_iteration(const ir::Repeat& loop) {
    const auto update = [&](Slot slot) {
      read(slot);
      write(slot);
    };
    update(loop.index);
    if (loop.stop) update(*loop.stop);
    std::ranges::for_each(loop.state, update);
    for (const Slot next : loop.next) read(next);
    visit(loop.body);
  }

  void visit(const ir::Repeat& loop) {
    possible_ = possible_ && loop.depth <= region_.depth + most_nested_loops;
    if (loop.count) read(*loop.count);
    visit_iteration(loop);
  }

  void visit(const ir::Force& force) {
    read(force.done);
    if (!is_outer(procedure_, region_, force.done)) visit(force.block);
  }

  const ir::Procedure& procedure_;
  const Region& region_;
  CalleeRange callee_range_;
  const WordPlan* plan_;
  Survey survey_;
  bool possible_ = true;
  int budget_ = most_instructions;
};

}  // namespace

std::optional<Survey> survey(const ir::Procedure& procedure, const Region& region, CalleeRange callee_range,
                             const WordPlan* plan) {
  return Surveyor(procedure, region, callee_range, plan).run();
}

std::optional<Interval> constant_range(const ir::Procedure& procedure, Slot slot) {
  const ir::Value* number = procedure.number(slot);
  if (!number || !number->is_integer()) return std::nullopt;
  return Interval::of(mpz_class(runtime::IntegerView(*number)));
}

}  // namespace primrec::codegen
