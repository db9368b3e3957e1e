#include "compiler/ir/reach.h"

#include <unordered_set>

#include "compiler/ir/build.h"

namespace primrec::ir {

std::vector<Function> reachable_functions(std::span<const Function> roots) {
  std::vector<Function> order;
  std::unordered_set<Function> seen;
  std::vector<std::pair<Function, bool>> pending;
  for (auto root = roots.rbegin(); root != roots.rend(); ++root) pending.emplace_back(*root, false);
  while (!pending.empty()) {
    const auto [function, uses_done] = std::move(pending.back());
    pending.pop_back();
    if (uses_done) {
      order.push_back(function);
    } else if (seen.insert(function).second) {
      pending.emplace_back(function, true);
      for (const Expr& node : post_order(function.results()))
        if (node.function()) pending.emplace_back(node.function(), false);
    }
  }
  return order;
}

}  // namespace primrec::ir
