#include "runtime/real/node.h"

#include <algorithm>
#include <memory>
#include <vector>

namespace primrec::runtime::real {
namespace {

// What the allocator adds to each block.
constexpr std::uint64_t allocation_overhead = 8;
// About what a leaf, its closures and a node's memory take besides.
constexpr std::uint64_t leaf_overhead = 512;

// Shorter balls are too many and too brief to count one by one. The evaluator allows for those that wait.
constexpr std::size_t least_charged_limbs = 12;

std::uint64_t bytes_to_charge(const Ball& ball) {
  const std::size_t limbs = mpz_size(ball.mantissa);
  return limbs < least_charged_limbs ? 0 : sizeof(Enclosure) + limbs * sizeof(mp_limb_t);
}

// The operands that the outermost destructor on this thread has yet to release.
thread_local std::vector<Value>* orphans = nullptr;

}  // namespace

Enclosure::Enclosure(Context& context, Ball result, std::int64_t working_precision)
    : Object(Kind::other),
      ball(std::move(result)),
      precision(working_precision),
      charge(context, bytes_to_charge(ball)) {}

Node::Node(Context& context, Operation operation, Value first, Value second)
    : Object(Kind::real),
      operation_(operation),
      operands_{std::move(first), std::move(second)},
      charge_(context, sizeof(Node) + (operation == Operation::leaf ? leaf_overhead : allocation_overhead)) {
  for (const Value& operand : operands_) {
    if (const Node* node = node_of(operand))
      depth_ = std::max<std::uint16_t>(depth_, std::min(node->depth_ + 1, UINT16_MAX));
  }
}

// Nested destructors, also those reached through a closure, hand their operands to the outermost.
Node::~Node() {
  delete memory_.load(std::memory_order_acquire);
  if (orphans) {
    for (Value& operand : operands_) {
      if (!operand.is_exact()) orphans->push_back(std::move(operand));
    }
    return;
  }
  std::vector<Value> pending;
  orphans = &pending;
  operands_ = {};
  while (!pending.empty()) {
    const Value last = std::move(pending.back());
    pending.pop_back();
  }
  orphans = nullptr;
}

Node::Memory& Node::memory() const {
  Memory* known = memory_.load(std::memory_order_acquire);
  if (known) return *known;
  auto made = std::make_unique<Memory>();
  return memory_.compare_exchange_strong(known, made.get(), std::memory_order_acq_rel) ? *made.release()
                                                                                       : *known;
}

Ref<const Enclosure> Node::remembered() const {
  Memory* known = memory_.load(std::memory_order_acquire);
  if (!known) return {};
  const std::lock_guard lock(known->guard);
  return known->best;
}

void Node::remember(const Ref<const Enclosure>& enclosure) const {
  if (enclosure->overflowed) return;
  Memory& known = memory();
  const std::lock_guard lock(known.guard);
  if (!known.best || known.best->precision < enclosure->precision) known.best = enclosure;
}

}  // namespace primrec::runtime::real
