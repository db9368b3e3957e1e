#include "compiler/check/infer.h"

#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/types.h"
#include "compiler/syntax/refusal.h"
#include "runtime/support/stack.h"

namespace primrec::check {
namespace {

using syntax::quote;
using Types = std::vector<Type>;

std::string narrowing_hint(Type found, Type wanted) {
  switch (found) {
    case Type::integer: return "use monus(a, b), also written a ∸ b, which stops at 0, or abs(x)";
    case Type::rational:
      return wanted == Type::nat ? "use a // b, or abs(floor(x))" : "use a // b, or floor(x)";
    case Type::rcn:
      return "there is no arithmetic on RCNs: a digit may never come, and no finite number of digits settles "
             "the first digit of a sum; digit(x, i) and approx(x, n) read one";
    case Type::ngcn:
    case Type::gcn:
      return "it has no modulus, so it has only +, - and *; 'primrec sequence' prints its approximations";
    default:
      return "approx(x, n) is a rat near x; in a printed expression, floor(x) and comparisons work too";
  }
}

[[noreturn]] void refuse_mixture(const Clause& clause, NodeId id, Type found, Type earlier) {
  syntax::refuse(clause.tree.span(id),
                 fmt::format("{} is {}, but elsewhere the same value is {}", quote(clause.tree.text(id)),
                             with_article(found), with_article(earlier)),
                 found == Type::rcn || earlier == Type::rcn ? "" : "gcn(x) makes a GCN of either");
}

Type joined(const Clause& clause, NodeId id, Type found, Type earlier) {
  const std::optional<Type> both = join(found, earlier);
  if (!both) refuse_mixture(clause, id, found, earlier);
  return *both;
}

class Inference {
 public:
  Inference(Clause& clause, Type result) : clause_(clause), tree_(clause.tree), result_(result) {}

  Type run() {
    do type(clause_.root);
    while (std::exchange(state_widened_, false));
    return tree_[clause_.root].type;
  }

 private:
  Type type(NodeId id) {
    return tree_[id].type = with_stack([&] { return compute(id); });
  }

  Type compute(NodeId id) {
    const Node& node = tree_[id];
    switch (node.kind) {
      case Kind::variable: return clause_.variables[node.index];
      case Kind::constant: return clause_.mentioned_by(id).type;
      case Kind::call: return call(id);
      case Kind::recursive_call: return result_;
      case Kind::builtin: return node.builtin == Builtin::fold ? fold(id).front() : builtin(id);
      case Kind::conditional: return conditional(id).front();
      case Kind::let: return let(id).front();
      case Kind::lambda: return type(tree_.child(id, 0));
      case Kind::range_below:
      case Kind::range_between: return range(id);
      default: return node.type;
    }
  }

  Types components(NodeId id) {
    if (tree_[id].arity == 1) return {type(id)};
    return with_stack([&] {
      switch (tree_[id].kind) {
        case Kind::conditional: return conditional(id);
        case Kind::let: return let(id);
        case Kind::builtin: return fold(id);
        default: return tuple(id);
      }
    });
  }

  Types tuple(NodeId id) {
    Types types;
    for (const NodeId component : tree_.children(id)) types.push_back(type(component));
    return types;
  }

  Types conditional(NodeId id) {
    const NodeId condition = tree_.child(id, 0);
    if (!is_exact(type(condition))) refuse_type(condition, Type::rational, "a condition must be");
    Types types = components(tree_.child(id, 1));
    const Types others = components(tree_.child(id, 2));
    for (std::size_t i = 0; i < types.size(); ++i)
      types[i] = joined(clause_, tree_.child(id, 2), others[i], types[i]);
    return types;
  }

  Types let(NodeId id) {
    const NodeId lambda = tree_.child(id, 1);
    std::ranges::copy(components(tree_.child(id, 0)), variables_of(lambda).begin());
    return components(tree_.child(lambda, 0));
  }

  // One pass: if the state widens, the whole clause is inferred again. Repeating just this loop's body would
  // multiply the passes of nested loops.
  Types fold(NodeId id) {
    const NodeId start = tree_.child(id, 1);
    const NodeId next = tree_.child(tree_.child(id, 2), 0);
    const std::span<Type> variables = variables_of(tree_.child(id, 2));
    const std::span<Type> state = variables.subspan(1);
    variables.front() = type(tree_.child(id, 0));
    const Types starts = components(start);
    for (std::size_t i = 0; i < state.size(); ++i)
      state[i] = state[i] == Type::nat ? starts[i] : joined(clause_, start, starts[i], state[i]);
    Types widened = components(next);
    for (std::size_t i = 0; i < state.size(); ++i) {
      widened[i] = joined(clause_, next, widened[i], state[i]);
      if (std::exchange(state[i], widened[i]) != widened[i]) state_widened_ = true;
    }
    return widened;
  }

  Type range(NodeId id) {
    for (const NodeId end : tree_.children(id))
      if (type(end) > Type::integer) refuse_type(end, Type::integer, "the end of a range must be");
    return tree_[id].kind == Kind::range_below ? Type::nat : tree_[tree_.child(id, 0)].type;
  }

  Type call(NodeId id) {
    const NodeId function = tree_.child(id, 0);
    const Definition* callee =
        tree_[function].kind == Kind::named ? &clause_.mentioned_by(function) : nullptr;
    const auto arguments = tree_.children(id).subspan(1);
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      const Type wanted = callee && i < callee->parameters.size() ? callee->parameters[i].type : Type::nat;
      if (!fits(type(arguments[i]), wanted))
        refuse_type(arguments[i], wanted, quote(tree_.text(function)) + " needs");
    }
    return tree_[function].type;
  }

  Type builtin(NodeId id) {
    const BuiltinInfo& info = info_of(tree_[id].builtin);
    const auto operands = tree_.children(id);
    std::array<Type, 3> types = {};
    for (std::size_t i = 0; i < operands.size(); ++i) {
      if (info.id == Builtin::algebraic && i == 0) variables_of(operands[i]).front() = Type::rational;
      if (info.id >= Builtin::series && i == 1) variables_of(operands[i]).front() = types[0];
      types[i] = type(operands[i]);
      const Operand& operand = info.operands[i];
      if (fits(types[i], operand.widest)) continue;
      refuse_type(tree_[operands[i]].kind == Kind::lambda ? tree_.child(operands[i], 0) : operands[i],
                  std::min(operand.widest, Type::real),
                  operand.role.empty()
                      ? quote(info.name()) + " needs"
                      : fmt::format("the {} of {} must be", operand.role, quote(info.name())));
    }
    const Node& last = tree_[operands.back()];
    const bool is_residue = info.id == Builtin::remainder && last.kind == Kind::literal && last.index > 0;
    if (is_residue && types[0] == Type::integer) return Type::nat;
    return result_of(info.id, std::span(types).first(operands.size()));
  }

  std::span<Type> variables_of(NodeId lambda) {
    return std::span(clause_.variables).subspan(tree_[lambda].index, tree_[lambda].arity);
  }

  [[noreturn]] void refuse_type(NodeId id, Type wanted, const std::string& demand) const {
    const Type found = tree_[id].type;
    const bool is_power = tree_[id].kind == Kind::builtin && tree_[id].builtin == Builtin::power;
    const bool blames_exponent =
        is_power && found == Type::rational && tree_[tree_.child(id, 0)].type <= wanted;
    syntax::refuse(tree_.span(id),
                   fmt::format("{} {}, but {} is {}", demand, with_article(wanted), quote(tree_.text(id)),
                               with_article(found)),
                   blames_exponent
                       ? "an int exponent gives a rat; " + narrowing_hint(Type::integer, Type::nat)
                       : narrowing_hint(found, wanted));
  }

  Clause& clause_;
  syntax::FlatTree<Node>& tree_;
  Type result_;  // of recursive calls
  bool state_widened_ = false;
};

}  // namespace

Type infer_types(std::span<Clause> clauses, std::span<const Parameter> parameters) {
  std::optional<Type> result;
  const auto infer = [&](Clause& clause) {
    const Type found = Inference(clause, result.value_or(Type::nat)).run();
    result = joined(clause, clause.root, found, result.value_or(found));
  };
  for (Clause& clause : clauses) {
    std::ranges::fill(clause.variables, Type::nat);
    std::ranges::transform(parameters, clause.variables.begin(), &Parameter::type);
    if (clause.distance == 0) infer(clause);
  }
  for (std::optional<Type> before; !before || before != result;) {
    before = result;
    for (Clause& clause : clauses)
      if (clause.distance > 0) infer(clause);
  }
  return *result;
}

}  // namespace primrec::check
