#include "compiler/ir/intern.h"

#include <algorithm>
#include <mutex>
#include <string_view>
#include <unordered_map>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"

namespace primrec::ir {
namespace {

struct FunctionNode : Interned {
  std::vector<Type> parameters;
  std::vector<Expr> results;
  std::uint32_t call_depth = 0;
  mutable Origin origin;
};

struct Table {
  std::recursive_mutex mutex;
  std::unordered_multimap<std::uint64_t, const Interned*> entries;
  // Freeing a node releases its operands. They queue here, so that a long chain is freed without recursion.
  std::vector<const Interned*> dying;
  bool freeing = false;
};

// Never destroyed, since handles with static lifetimes may outlive any other order.
Table& table() {
  static auto* const instance = new Table;
  return *instance;
}

std::uint64_t mix(std::uint64_t hash, std::uint64_t more) {
  hash = (hash ^ (more + 0x9e3779b97f4a7c15)) * 0xbf58476d1ce4e5b9;
  return hash ^ (hash >> 29);
}

std::uint64_t saturating_sum(std::uint64_t a, std::uint64_t b) {
  return std::min(a + b, std::uint64_t{1} << 62);
}

std::uint64_t hash_of(const Value& exact) {
  if (exact.is_small()) return exact.word();
  if (!exact.is_integer())
    return mix(hash_of(runtime::numerator(exact)), hash_of(runtime::denominator(exact)));
  const runtime::IntegerView view(exact);
  std::uint64_t hash = runtime::sign(exact) + 2;
  for (const mp_limb_t limb : std::span(mpz_limbs_read(view), mpz_size(view))) hash = mix(hash, limb);
  return hash;
}

bool same_constant(const Value& a, const Value& b) {
  if (a.is_small() || b.is_small()) return a.word() == b.word();
  if (a.is_integer() && b.is_integer()) return mpz_cmp(runtime::IntegerView(a), runtime::IntegerView(b)) == 0;
  return same_constant(runtime::numerator(a), runtime::numerator(b)) &&
         same_constant(runtime::denominator(a), runtime::denominator(b));
}

// An entry whose count has reached 0 belongs to the thread that is about to free it.
bool try_retain(const Interned& entry) {
  std::uint32_t count = entry.references.load();
  while (count != 0 && !entry.references.compare_exchange_weak(count, count + 1)) {
  }
  return count != 0;
}

// The equal entry, retained; or null.
template <class Entry, class Equal>
const Entry* find(std::uint64_t hash, Equal equal) {
  constexpr bool is_function = std::is_same_v<Entry, FunctionNode>;
  for (auto [at, end] = table().entries.equal_range(hash); at != end; ++at) {
    if (at->second->is_function != is_function) continue;
    const auto* entry = static_cast<const Entry*>(at->second);
    if (equal(*entry) && try_retain(*entry)) return entry;
  }
  return nullptr;
}

void summarise(Node& node, FunctionRef<std::uint32_t(const Expr&)> call_depth) {
  node.hash = mix(mix(static_cast<unsigned>(node.op) * 8 + static_cast<unsigned>(node.type), node.index),
                  hash_of(node.value));
  node.size = 1;
  if (node.kernel) node.hash = mix(node.hash, std::hash<std::string_view>{}(node.kernel->name));
  if (node.function) {
    const bool is_inline = node.op == Op::fold || node.op == Op::search;
    node.hash = mix(node.hash, node.function.hash());
    // Making a closure does not run it.
    if (node.op != Op::closure) node.traits |= node.function.traits();
    if (is_inline || node.op == Op::closure) node.size = saturating_sum(node.size, node.function.size());
    node.call_depth = node.function.call_depth() + !is_inline;
  }
  for (const Expr& operand : node.operands) {
    node.hash = mix(node.hash, operand.hash());
    node.size = saturating_sum(node.size, operand.size());
    node.traits |= operand.traits();
    node.variable_mask |= operand.variable_mask();
    node.call_depth = std::max(node.call_depth, call_depth(operand));
  }
}

}  // namespace

template <class Public>
Public Interner::handle(const Interned* interned) {
  Public result;
  result.interned_ = interned;
  return result;
}

Expr Interner::intern(Node&& node) {
  summarise(node,
            [](const Expr& operand) { return static_cast<const Node*>(operand.interned_)->call_depth; });
  const std::lock_guard lock(table().mutex);
  const Node* found = find<Node>(node.hash, [&](const Node& other) {
    return node.op == other.op && node.type == other.type && node.index == other.index &&
           node.function == other.function && node.kernel == other.kernel &&
           node.operands == other.operands && same_constant(node.value, other.value);
  });
  if (found) return handle<Expr>(found);
  const auto* stored = new Node{{1, false, node.traits, node.hash, node.size},
                                node.op,
                                node.type,
                                node.index,
                                node.variable_mask,
                                node.call_depth,
                                std::move(node.value),
                                std::move(node.function),
                                node.kernel,
                                std::move(node.operands)};
  table().entries.emplace(stored->hash, stored);
  return handle<Expr>(stored);
}

Function Interner::intern(std::vector<Type> parameters, std::vector<Expr> results, const Origin& origin) {
  std::uint64_t hash = results.size(), size = 0;
  std::uint8_t traits = 0;
  std::uint32_t call_depth = 0;
  for (const Type type : parameters) hash = mix(hash, static_cast<unsigned>(type));
  for (const Expr& result : results) {
    hash = mix(hash, result.hash());
    size = saturating_sum(size, result.size());
    traits |= result.traits() & ~has_parameter;
    call_depth = std::max(call_depth, static_cast<const Node*>(result.interned_)->call_depth);
  }
  const std::lock_guard lock(table().mutex);
  const auto* entry = find<FunctionNode>(hash, [&](const FunctionNode& other) {
    return parameters == other.parameters && results == other.results;
  });
  if (!entry) {
    entry = new FunctionNode{
        {1, true, traits, hash, size}, std::move(parameters), std::move(results), call_depth, {}};
    table().entries.emplace(hash, entry);
  }
  if (!origin.name.empty() || origin.span.source) entry->origin = origin;
  return handle<Function>(entry);
}

void release_last(const Interned* interned) {
  Table& shared = table();
  const std::lock_guard lock(shared.mutex);
  auto at = shared.entries.equal_range(interned->hash).first;
  while (at->second != interned) ++at;
  shared.entries.erase(at);
  shared.dying.push_back(interned);
  if (std::exchange(shared.freeing, true)) return;
  while (!shared.dying.empty()) {
    const Interned* dead = shared.dying.back();
    shared.dying.pop_back();
    if (dead->is_function) {
      delete static_cast<const FunctionNode*>(dead);
    } else {
      delete static_cast<const Node*>(dead);
    }
  }
  shared.freeing = false;
}

std::span<const Type> Function::parameters() const {
  return static_cast<const FunctionNode*>(interned_)->parameters;
}
std::span<const Expr> Function::results() const {
  return static_cast<const FunctionNode*>(interned_)->results;
}
std::uint32_t Function::call_depth() const { return static_cast<const FunctionNode*>(interned_)->call_depth; }

Origin Function::origin() const {
  const std::lock_guard lock(table().mutex);
  return static_cast<const FunctionNode*>(interned_)->origin;
}

}  // namespace primrec::ir
