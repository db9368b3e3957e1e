#pragma once

#include <unordered_map>

#include "compiler/ir/expr.h"

namespace primrec::ir {

// Remembers work done on functions, and forgets what goes unused, so a long-lived process stays small.
template <class T>
class Cache {
 public:
  const T* find(const Function& key) {
    if (auto found = young_.find(key); found != young_.end()) return &found->second;
    auto node = old_.extract(key);
    return node ? &young_.insert(std::move(node)).position->second : nullptr;
  }
  const T& insert(const Function& key, T value) {
    return young_.insert_or_assign(key, std::move(value)).first->second;
  }
  // Call between statements: only here do entries go.
  void age() {
    if (young_.size() >= generation_size) old_ = std::exchange(young_, {});
  }

 private:
  static constexpr std::size_t generation_size = 512;
  std::unordered_map<Function, T> young_;
  std::unordered_map<Function, T> old_;
};

}  // namespace primrec::ir
