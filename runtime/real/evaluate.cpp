#include "runtime/real/evaluate.h"

#include <algorithm>
#include <deque>
#include <unordered_map>
#include <vector>

#include "runtime/real/apply.h"

namespace primrec::runtime::real {
namespace {

// How often one pass looks ahead on an operand alone, before it is cheaper to raise the precision of all.
constexpr int edge_examinations = 16;
// A lookahead may add this many terms of a series, or this many times what a result has taken.
constexpr double lookahead_terms = 1 << 27;
constexpr double lookahead_growth = 64;
// An entry in the table of shared nodes, or on the stack of results, with a short ball.
constexpr std::uint64_t waiting_bytes = 256;

// The operands that are nodes. The deeper comes first, so that few results wait at any time.
std::array<const Node*, 2> operands_in_turn(const Node& node) {
  const Node* first = node_of(node.operand(0));
  const Node* second = node_of(node.operand(1));
  if (second && (!first || second->depth() > first->depth())) std::swap(first, second);
  return {first, second};
}

// A walk that computes each node once, after its operands, and drops each result after its last use.
class Evaluation {
 public:
  Evaluation(Context& context, std::int64_t precision, Purpose purpose)
      : context_(context),
        precision_(precision),
        purpose_(purpose),
        examinations_left_(uses_caches() ? edge_examinations : 0) {}

  Ref<const Enclosure> run(const Node& root) {
    count_uses(root);
    enter(root);
    while (!path_.empty()) {
      Visit& visit = path_.back();
      const Node& node = *visit.node;
      if (const Node* operand = visit.entered < 2 ? operands_in_turn(node)[visit.entered++] : nullptr) {
        enter(*operand);
      } else {
        path_.pop_back();
        leave(node);
      }
    }
    if (uses_caches()) root.remember(results_.back());
    return results_.back();
  }

 private:
  struct Visit {
    const Node* node;
    std::size_t entered = 0;  // operands
  };
  struct Shared {
    std::uint64_t uses_left = 0;
    Ref<const Enclosure> result;
  };

  bool uses_caches() const { return purpose_ != Purpose::definition; }

  Ref<const Enclosure> reusable(const Node& node) const {
    Ref<const Enclosure> known = uses_caches() ? node.remembered() : Ref<const Enclosure>();
    return known && known->precision >= precision_ ? known : Ref<const Enclosure>();
  }

  // A node with one owner cannot be met twice, and most have one.
  void count_uses(const Node& root) {
    for (std::vector<const Node*> pending = {&root}; !pending.empty();) {
      const Node& node = *pending.back();
      pending.pop_back();
      check_limits(operation_guard);
      if (reusable(node)) continue;
      for (const Node* operand : operands_in_turn(node)) {
        if (operand && (operand->unique() || shared_[operand].uses_left++ == 0)) pending.push_back(operand);
      }
    }
  }

  // Null for a node that is not in the table.
  Shared* sharing_of(const Node& node) {
    const auto found = node.unique() ? shared_.end() : shared_.find(&node);
    return found == shared_.end() ? nullptr : &found->second;
  }

  void enter(const Node& node) {
    if (Shared* shared = sharing_of(node); shared && shared->result) {
      results_.push_back(--shared->uses_left == 0 ? std::move(shared->result) : shared->result);
    } else if (Ref<const Enclosure> known = reusable(node)) {
      results_.push_back(std::move(known));
    } else {
      check_limits(operation_guard);
      path_.push_back({&node});
    }
  }

  void leave(const Node& node) {
    check_limits(precision_);
    results_.push_back(node.operation() == Operation::leaf ? enclose_leaf(node) : compute_operation(node));
    Shared* shared = sharing_of(node);
    if (!shared) return;
    if (--shared->uses_left > 0) {
      shared->result = results_.back();
    } else if (uses_caches()) {
      // Its other owner is outside this graph: a named value, likely to be asked for again.
      node.remember(results_.back());
    }
  }

  // Once in a while, as work on this many bits adds up.
  void check_limits(std::int64_t bits) {
    constexpr std::int64_t bits_between_checks = 1 << 14;
    if ((unchecked_bits_ += bits) < bits_between_checks) return;
    unchecked_bits_ = 0;
    context_.poll();
    charge_ = Charge();
    charge_ =
        Charge(context_, path_.size() * sizeof(Visit) + (shared_.size() + results_.size()) * waiting_bytes);
  }

  Ref<const Enclosure> enclose_leaf(const Node& node) {
    Leaf& leaf = node.leaf();
    const std::lock_guard lock(leaf.busy);
    if (!uses_caches())
      return make<Enclosure>(context_, leaf.enclose_afresh(context_, precision_), precision_);
    Ref<const Enclosure> known = node.remembered();
    if (known && known->precision >= precision_) return known;
    const double terms = leaf.terms_for(context_, precision_);
    if (purpose_ == Purpose::lookahead &&
        terms > std::max(lookahead_terms, lookahead_growth * leaf.terms_for_results)) {
      throw Error(Failure::undecided,
                  "undecided: a series converges too slowly to look further ahead; try a small --lookahead");
    }
    known = make<Enclosure>(context_, leaf.enclose(context_, precision_, known ? &known->ball : nullptr),
                            precision_);
    if (purpose_ == Purpose::result) leaf.terms_for_results = terms;
    node.remember(known);
    return known;
  }

  // Takes the results of the node's operands off the stack, and gives them in the node's own order.
  std::array<Ref<const Enclosure>, 2> take_inputs(const Node& node) {
    const bool second_came_first = operands_in_turn(node)[0] != node_of(node.operand(0));
    std::array<Ref<const Enclosure>, 2> inputs;
    for (const std::size_t index : {second_came_first ? 0U : 1U, second_came_first ? 1U : 0U}) {
      if (!node_of(node.operand(index))) continue;
      inputs[index] = std::move(results_.back());
      results_.pop_back();
    }
    return inputs;
  }

  Ref<const Enclosure> compute_operation(const Node& node) {
    const std::array<Ref<const Enclosure>, 2> inputs = take_inputs(node);
    const auto attempt = [&](const Enclosure* leading, std::int64_t examined) {
      const bool looked_ahead = static_cast<std::uint64_t>(examined) >= context_.limits().lookahead;
      return apply(context_, node, {leading, inputs[1].get()}, precision_,
                   looked_ahead ? Edge::accept : Edge::examine);
    };
    const Enclosure* leading = inputs[0].get();
    try {
      return attempt(leading, leading ? leading->precision : precision_);
    } catch (const NeedsPrecision& need) {
      if (!leading || !examine_alone(need)) throw;
    }
    const std::int64_t lookahead = lookahead_of(context_);
    return attempt(evaluate(context_, *node_of(node.operand(0)), lookahead, Purpose::lookahead).get(),
                   lookahead);
  }

  // A narrow ball on an edge is probably on it exactly, and the rest of the graph need not pay for finding
  // out.
  bool examine_alone(const NeedsPrecision& need) {
    return need.at_edge && precision_ >= operation_guard && need.width.ceil_log2() < -precision_ / 2 &&
           examinations_left_-- > 0;
  }

  Context& context_;
  std::int64_t precision_;
  Purpose purpose_;
  int examinations_left_;
  std::int64_t unchecked_bits_ = 0;
  std::unordered_map<const Node*, Shared> shared_;
  std::deque<Visit> path_;
  std::vector<Ref<const Enclosure>> results_;  // of the operands that the nodes on the path have so far
  Charge charge_;
};

}  // namespace

std::int64_t lookahead_of(const Context& context) {
  return static_cast<std::int64_t>(std::min<std::uint64_t>(context.limits().lookahead, largest_precision));
}

void give_up(const Context& context, const std::string& doubt) {
  throw Error(Failure::undecided, "undecided after " + std::to_string(context.limits().lookahead) +
                                      " bits of lookahead: " + doubt);
}

Ref<const Enclosure> evaluate(Context& context, const Node& root, std::int64_t precision, Purpose purpose) {
  context.reserve_bits(static_cast<double>(precision));
  return Evaluation(context, precision, purpose).run(root);
}

}  // namespace primrec::runtime::real
