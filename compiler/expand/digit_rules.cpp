#include "compiler/expand/digit_rules.h"

#include <algorithm>
#include <map>

#include "compiler/expand/shorthand.h"
#include "runtime/series/kernels.h"
#include "runtime/support/stack.h"

namespace primrec::expand {
namespace {

// What a value may be at worst. A sum is special only if both its operands are forms.
enum class Kind : std::uint8_t { rounded, special, form };
using Kinds = std::vector<Kind>;

class Survey {
 public:
  const Kinds& results_of(const ir::Function& function, const Kinds& parameters) {
    if (const auto found = known_[function].find(parameters); found != known_[function].end())
      return found->second;
    Kinds results = with_stack([&] { return kinds_of(function.results(), parameters); });
    return known_[function][parameters] = std::move(results);
  }

 private:
  using Found = std::unordered_map<Expr, Kind>;

  static Kinds look_up(const Found& found, std::span<const Expr> nodes) {
    Kinds kinds;
    for (const Expr& node : nodes) kinds.push_back(found.at(node));
    return kinds;
  }

  Kinds kinds_of(std::span<const Expr> roots, const Kinds& parameters) {
    Found found;
    for (const Expr& node : ir::post_order(roots)) {
      Kind kind = Kind::rounded;
      if (node.is(Op::parameter)) {
        kind = parameters[node.index()];
      } else if (node.is(Op::component) && !is_exact(node.type())) {
        kind = final_states(node[0], look_up(found, node[0].operands()))[node.index()];
      } else if (!node.is(Op::fold) && !is_exact(node.type())) {
        kind = kind_of(node, look_up(found, node.operands()));
      }
      found[node] = kind;
    }
    return look_up(found, roots);
  }

  Kind kind_of(const Expr& node, const Kinds& operands) {
    if (node.is(Op::call) || node.is(Op::global)) return results_of(node.function(), operands).front();
    if (node.is(Op::choose)) return std::ranges::max(operands);
    if (node.is(Op::closure)) return Kind::rounded;
    if (node.type() == Type::object || applies(node, kernels::real_prcn, kernels::real_sprcn))
      return Kind::form;
    if (applies(node, kernels::real_limit, kernels::series_with_modulus)) return Kind::special;
    if (applies(node, kernels::real_add, kernels::real_subtract))
      return std::ranges::min(operands) == Kind::form ? Kind::special : Kind::rounded;
    // The first power and the first root of a number are that number.
    const bool may_keep = applies(node, kernels::real_power, kernels::real_root) &&
                          (!node[1].is(Op::constant) || node[1].is_constant(1));
    return may_keep || applies(node, kernels::real_negate) ? operands[0] : Kind::rounded;
  }

  // A fold's operands line up with its body's parameters, with the count in the place of the index.
  Kinds final_states(const Expr& fold, Kinds operands) {
    for (Kinds before; before != operands;) {
      before = operands;
      const Kinds& next = results_of(fold.function(), before);
      for (std::size_t state = 1; state < next.size(); ++state)
        operands[state] = std::max(operands[state], next[state]);
    }
    operands.erase(operands.begin());
    return operands;
  }

  std::unordered_map<ir::Function, std::map<Kinds, Kinds>> known_;
};

}  // namespace

bool is_always_rounded(const Expr& number) {
  const ir::Function function = closure_of(number).function();
  Kinds parameters;
  for (const Type type : function.parameters())
    parameters.push_back(is_exact(type) ? Kind::rounded : Kind::form);
  return Survey().results_of(function, parameters).front() == Kind::rounded;
}

}  // namespace primrec::expand
