#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>

#include "runtime/exact/value.h"
#include "runtime/real/ball.h"
#include "runtime/real/operation.h"

// The graph of real numbers. Nodes never change, apart from what they remember of earlier evaluations.
namespace primrec::runtime::real {

// A ball that holds a number, and the working precision that gave it.
struct Enclosure final : Object {
  Enclosure(Context& context, Ball result, std::int64_t working_precision);

  Ball ball;
  std::int64_t precision;
  // The number is too large for any ball, and lies beyond this one, on the side away from 0.
  bool overflowed = false;
  Charge charge;
};

// A number that is not made of other nodes.
class Leaf : public Object {
 public:
  Leaf() : Object(Kind::other) {}

  // A ball with a radius of about 2^-bits. `earlier` is null or this function's best result so far.
  virtual Ball enclose(Context& context, std::int64_t bits, const Ball* earlier) = 0;
  // The same, as a function of the definition and `bits` alone.
  virtual Ball enclose_afresh(Context& context, std::int64_t bits) = 0;
  // How many terms `enclose` would add, where that may grow much faster than `bits`. Otherwise 0.
  virtual double terms_for(Context& /*context*/, std::int64_t /*bits*/) { return 0; }

  // Held around each of these. A leaf only ever waits for the numbers that its definition reads,
  // so none deadlocks.
  std::mutex busy;
  // The most terms that any result has taken, as opposed to a lookahead.
  double terms_for_results = 0;
};

class Node final : public Object {
 public:
  Node(Context& context, Operation operation, Value first, Value second = {});
  ~Node() override;

  Operation operation() const { return operation_; }
  // Each is exact or a node. An operation of one operand has 0 as its second.
  const Value& operand(std::size_t index) const { return operands_[index]; }
  Leaf& leaf() const { return operands_[0].as<Leaf>(); }
  // The longest path to a leaf, or the largest value that fits.
  std::uint16_t depth() const { return depth_; }

  // The most precise enclosure so far, if any.
  Ref<const Enclosure> remembered() const;
  void remember(const Ref<const Enclosure>& enclosure) const;
  // Held while the node is evaluated as a root, so that threads share the work.
  std::mutex& evaluating() const { return memory().evaluating; }

 private:
  struct Memory {
    std::mutex evaluating;
    std::mutex guard;
    Ref<const Enclosure> best;
  };

  Memory& memory() const;

  Operation operation_;
  std::uint16_t depth_ = 0;
  std::array<Value, 2> operands_;
  mutable std::atomic<Memory*> memory_ = nullptr;  // most nodes never need one
  Charge charge_;
};

// Null for an exact value.
inline const Node* node_of(const Value& x) { return x.is(Object::Kind::real) ? &x.as<Node>() : nullptr; }

inline Value make_node(Context& context, Operation operation, Value first, Value second = {}) {
  return Value(make<Node>(context, operation, std::move(first), std::move(second)));
}
inline Value make_leaf(Context& context, Ref<Leaf> leaf) {
  return make_node(context, Operation::leaf, Value(std::move(leaf)));
}

struct Signed {
  const Value& number;
  bool negated;
};

// A negation never holds another.
inline Signed without_negation(const Value& x) {
  const Node* node = node_of(x);
  return node && node->operation() == Operation::negate ? Signed{node->operand(0), true} : Signed{x, false};
}

// The leaf that `x` is, if it is one of that class.
template <class Derived>
Derived* leaf_of(const Value& x) {
  const Node* node = node_of(x);
  return node && node->operation() == Operation::leaf ? dynamic_cast<Derived*>(&node->leaf()) : nullptr;
}

}  // namespace primrec::runtime::real
