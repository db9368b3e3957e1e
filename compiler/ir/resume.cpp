#include "compiler/ir/resume.h"

#include <algorithm>
#include <unordered_set>

#include "compiler/ir/build.h"

namespace primrec::ir {
namespace {

constexpr std::size_t most_inlined_nodes = 400;
constexpr int most_calls_examined = 16;

bool is_small_constant(const Expr& node) {
  return node.is(Op::constant) && node.value().is_small() && node.value().small() <= 256;
}

bool is_bounded_in_practice(const Expr& count, FunctionRef<bool(const Expr&)> varies, int depth = 8) {
  if (!varies(count)) return true;
  if (depth == 0) return false;
  const auto bounded = [&](const Expr& operand) {
    return is_bounded_in_practice(operand, varies, depth - 1);
  };
  switch (count.op()) {
    case Op::less:
    case Op::equal:
    case Op::ilog:
    case Op::bitlength:
    case Op::bit:
    case Op::popcount: return true;
    case Op::remainder: return is_small_constant(count[1]);
    case Op::minimum: return std::ranges::any_of(count.operands(), is_small_constant);
    default: return is_arithmetic(count.op()) && std::ranges::all_of(count.operands(), bounded);
  }
}

// `varying[k]` says whether the callee's parameter k changes with the loop.
bool holds_resumable_fold(const Function& callee, const std::vector<bool>& varying, int& budget) {
  if (!callee.has(has_loop) || --budget < 0) return false;
  const std::vector<Expr> nodes = post_order(callee.results());
  if (nodes.size() > most_inlined_nodes) return false;
  std::unordered_set<Expr> changing;
  const auto varies = [&](const Expr& node) { return changing.contains(node); };
  for (const Expr& node : nodes) {
    if (node.is(Op::parameter) ? !varying[node.index()] : std::ranges::none_of(node.operands(), varies))
      continue;
    changing.insert(node);
    if (node.is(Op::fold) && can_resume(node, varies)) return true;
    if (!node.is(Op::call)) continue;
    std::vector<bool> passed;
    for (const Expr& argument : node.operands()) passed.push_back(varies(argument));
    if (holds_resumable_fold(node.function(), passed, budget)) return true;
  }
  return false;
}

}  // namespace

bool can_resume(const Expr& fold, FunctionRef<bool(const Expr&)> varies) {
  return std::ranges::none_of(fold.operands().subspan(1), varies) && !is_bounded_in_practice(fold[0], varies);
}

bool resumes_if_inlined(const Expr& call, FunctionRef<bool(const Expr&)> varies) {
  std::vector<bool> varying;
  for (const Expr& argument : call.operands()) varying.push_back(varies(argument));
  int budget = most_calls_examined;
  return holds_resumable_fold(call.function(), varying, budget);
}

}  // namespace primrec::ir
