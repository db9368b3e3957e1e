#include "compiler/ir/print.h"

#include <fmt/format.h>

#include "compiler/ir/build.h"
#include "compiler/ir/reach.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/support/stack.h"

namespace primrec::ir {
namespace {

std::string_view type_name(Type type) {
  constexpr std::string_view names[] = {"nat", "int", "rat", "real", "object"};
  return names[static_cast<std::size_t>(type)];
}

// Empty unless the node is a leaf.
std::string leaf_text(const Expr& node) {
  if (node.is(Op::parameter)) return fmt::format("p{}", node.index());
  if (node.is(Op::variable)) return fmt::format("v{}", node.index());
  if (!node.is(Op::constant)) return {};
  runtime::Job job;
  runtime::Context context(job);
  return runtime::to_text(context, node.value());
}

std::string operation_text(const Expr& node) {
  if (node.is(Op::kernel)) return node.kernel().name;
  if (node.is(Op::component) || node.index() != 0)
    return fmt::format("{}.{}", name_of(node.op()), node.index());
  return std::string(name_of(node.op()));
}

template <class Text>
std::string joined(std::span<const Expr> nodes, Text text_of) {
  std::string text;
  for (const Expr& node : nodes) text += (text.empty() ? "" : ", ") + text_of(node);
  return text;
}

void print_function(std::string& out, const Function& function,
                    const std::unordered_map<Function, std::size_t>& numbers) {
  out += fmt::format("function f{}(", numbers.at(function));
  for (std::size_t index = 0; const Type type : function.parameters()) {
    out += fmt::format("{}p{}: {}", index == 0 ? "" : ", ", index, type_name(type));
    ++index;
  }
  const std::string name = function.origin().name;
  out += name.empty() ? ")\n" : fmt::format(")  # {}\n", name);

  std::unordered_map<Expr, std::string> names;
  const auto name_of_node = [&](const Expr& node) { return names.at(node); };
  std::size_t next = 0;
  for (const Expr& node : post_order(function.results())) {
    std::string& own = names[node] = leaf_text(node);
    if (!own.empty()) continue;
    own = fmt::format("t{}", next++);
    const std::string callee = node.function() ? fmt::format(" f{}", numbers.at(node.function())) : "";
    out += fmt::format("  {}: {} = {}{}({})\n", own, type_name(node.type()), operation_text(node), callee,
                       joined(node.operands(), name_of_node));
  }
  out += fmt::format("  return {}\n", joined(function.results(), name_of_node));
}

}  // namespace

std::string print(const Function& function) {
  std::unordered_map<Function, std::size_t> numbers;
  std::string out;
  for (const Function& used : reachable_functions({&function, 1})) {
    if (!numbers.empty()) out += '\n';
    numbers.emplace(used, numbers.size());
    print_function(out, used, numbers);
  }
  return out;
}

std::string print(const Expr& expr) {
  return with_stack([&] {
    if (std::string leaf = leaf_text(expr); !leaf.empty()) return leaf;
    const auto text_of = [](const Expr& node) { return print(node); };
    const std::string body = expr.function() ? "{" + joined(expr.function().results(), text_of) + "}" : "";
    return fmt::format("{}{}({})", operation_text(expr), body, joined(expr.operands(), text_of));
  });
}

}  // namespace primrec::ir
