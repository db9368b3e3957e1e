#include "runtime/real/evaluate.h"

#include <deque>
#include <limits>
#include <unordered_map>

#include "runtime/real/apply.h"

namespace primrec::runtime::real {
namespace {

// How often one pass looks ahead on an operand alone, before it is cheaper to raise the precision of all.
constexpr int edge_examinations = 16;
constexpr std::uint32_t no_step = std::numeric_limits<std::uint32_t>::max();

class Evaluation {
 public:
  Evaluation(Context& context, std::int64_t precision, Reuse reuse)
      : context_(context),
        precision_(precision),
        reuse_(reuse),
        examinations_left_(reuse == Reuse::allowed ? edge_examinations : 0) {}

  Ref<const Enclosure> run(const Node& root) {
    plan(root);
    for (Step& step : steps_) {
      if (!step.result) compute(step);
    }
    if (steps_.back().result->overflow != 0) refuse_size();
    if (reuse_ == Reuse::allowed) root.remember(steps_.back().result);
    return steps_.back().result;
  }

 private:
  struct Step {
    const Node* node;
    std::array<std::uint32_t, 2> operands = {no_step, no_step};
    std::uint32_t uses = 0;
    Ref<const Enclosure> result = {};
  };
  struct Visit {
    const Node* node;
    std::array<std::uint32_t, 2> operands = {no_step, no_step};
    std::uint8_t visited = 0;
    bool shared = false;

    // The deeper operand goes first, so that few results wait at any time.
    std::size_t operand_in_turn(std::size_t turn) const {
      const auto depth = [&](std::size_t index) {
        const Node* operand = node_of(node->operand(index));
        return operand ? operand->depth() : 0;
      };
      return depth(1) > depth(0) ? 1 - turn : turn;
    }
  };

  // Lists the nodes that need computing, each once and after its operands.
  void plan(const Node& root) {
    std::unordered_map<const Node*, std::uint32_t> shared;
    std::deque<Visit> path;
    std::uint32_t finished = enter(root, false, path);
    while (!path.empty()) {
      Visit& visit = path.back();
      if (finished != no_step) {
        visit.operands[visit.operand_in_turn(visit.visited - 1U)] = finished;
        ++steps_[finished].uses;
        finished = no_step;
      } else if (visit.visited == 2) {
        finished = add_step({visit.node, visit.operands});
        if (visit.shared) shared.emplace(visit.node, finished);
        path.pop_back();
      } else if (const Node* operand = node_of(visit.node->operand(visit.operand_in_turn(visit.visited++)))) {
        // A node with one owner cannot be met twice, and most have one.
        const bool is_shared = !operand->unique();
        const auto known = is_shared ? shared.find(operand) : shared.end();
        finished = known != shared.end() ? known->second : enter(*operand, is_shared, path);
      }
    }
  }

  // The node's step if its result is at hand. Otherwise starts a visit.
  std::uint32_t enter(const Node& node, bool shared, std::deque<Visit>& path) {
    if (Ref<const Enclosure> known = reusable(node))
      return add_step({.node = &node, .result = std::move(known)});
    path.push_back({.node = &node, .shared = shared});
    return no_step;
  }

  std::uint32_t add_step(Step step) {
    constexpr std::size_t charged_together = 4096;
    if (steps_.size() % charged_together == charged_together - 1) {
      context_.poll();
      if (steps_.size() >= no_step - charged_together)
        throw Error(Failure::memory, "a real expression is too large");
      plan_charge_ = Charge();
      plan_charge_ = Charge(context_, steps_.size() * (sizeof(Step) + sizeof(Visit)));
    }
    steps_.push_back(std::move(step));
    return static_cast<std::uint32_t>(steps_.size() - 1);
  }

  Ref<const Enclosure> reusable(const Node& node) const {
    if (reuse_ == Reuse::forbidden) return {};
    Ref<const Enclosure> known = node.remembered();
    return known && known->precision >= precision_ ? known : Ref<const Enclosure>();
  }

  void compute(Step& step) {
    constexpr std::int64_t bits_between_polls = 1 << 14;
    if ((unpolled_bits_ += precision_ + operation_guard) > bits_between_polls) {
      unpolled_bits_ = 0;
      context_.poll();
    }
    if (step.node->operation() == Operation::leaf) {
      step.result = enclose_leaf(*step.node);
      return;
    }
    step.result = compute_operation(step);
    // A node with an owner outside this graph is a named value, likely to be asked for again.
    if (reuse_ == Reuse::allowed && step.uses == 1 && !step.node->unique()) step.node->remember(step.result);
    for (const std::uint32_t operand : step.operands) {
      if (operand != no_step && --steps_[operand].uses == 0) steps_[operand].result = {};
    }
  }

  Ref<const Enclosure> enclose_leaf(const Node& node) {
    Leaf& leaf = node.leaf();
    const std::lock_guard lock(leaf.busy);
    if (reuse_ == Reuse::forbidden) {
      return make<Enclosure>(context_, leaf.enclose_afresh(context_, precision_), precision_);
    }
    Ref<const Enclosure> known = node.remembered();
    if (known && known->precision >= precision_) return known;
    known = make<Enclosure>(context_, leaf.enclose(context_, precision_, known ? &known->ball : nullptr),
                            precision_);
    node.remember(known);
    return known;
  }

  Ref<const Enclosure> compute_operation(const Step& step) {
    const Node& node = *step.node;
    const auto result_of = [&](std::uint32_t index) {
      return index == no_step ? nullptr : steps_[index].result.get();
    };
    const auto attempt = [&](const Enclosure* leading, std::int64_t examined) {
      const bool looked_ahead = static_cast<std::uint64_t>(examined) >= context_.limits().lookahead;
      return apply(context_, node, {leading, result_of(step.operands[1])}, precision_,
                   looked_ahead ? Edge::accept : Edge::examine);
    };
    const Enclosure* leading = result_of(step.operands[0]);
    try {
      return attempt(leading, leading ? leading->precision : precision_);
    } catch (const NeedsPrecision& need) {
      if (!leading || !examine_alone(need)) throw;
    }
    const std::int64_t lookahead = lookahead_of(context_);
    return attempt(evaluate(context_, *node_of(node.operand(0)), lookahead, reuse_).get(), lookahead);
  }

  // A narrow ball on an edge is probably on it exactly, and the rest of the graph need not pay for finding
  // out.
  bool examine_alone(const NeedsPrecision& need) {
    return need.at_edge && precision_ >= operation_guard && need.width.ceil_log2() < -precision_ / 2 &&
           examinations_left_-- > 0;
  }

  Context& context_;
  std::int64_t precision_;
  Reuse reuse_;
  int examinations_left_;
  std::int64_t unpolled_bits_ = 0;
  std::deque<Step> steps_;
  Charge plan_charge_;
};

}  // namespace

std::int64_t lookahead_of(const Context& context) {
  return static_cast<std::int64_t>(std::min<std::uint64_t>(context.limits().lookahead, largest_precision));
}

Ref<const Enclosure> evaluate(Context& context, const Node& root, std::int64_t precision, Reuse reuse) {
  context.reserve_bits(static_cast<double>(precision));
  return Evaluation(context, precision, reuse).run(root);
}

}  // namespace primrec::runtime::real
