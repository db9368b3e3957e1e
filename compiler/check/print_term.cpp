#include "compiler/check/print_term.h"

#include <fmt/core.h>

#include "runtime/support/stack.h"

namespace primrec::check {
namespace {

struct TermPrinter {
  void print(NodeId id) {
    const Node& node = clause.tree[id];
    const std::string fixed_arity = node.open ? "" : std::to_string(node.arity);
    switch (node.kind) {
      case Kind::named: text += name_of(clause.mentioned_by(id)); return;
      case Kind::zero: text += "Z" + fixed_arity; return;
      case Kind::successor: text += "S"; return;
      case Kind::projection:
        text += node.open ? fmt::format("P{}", node.index + 1)
                          : fmt::format("P({},{})", node.arity, node.index + 1);
        return;
      case Kind::composition: return print_parts("C" + fixed_arity + "(", id, ')');
      case Kind::recursion: return print_parts("R(", id, ')');
      case Kind::minimisation: return print_parts("M(", id, ')');
      case Kind::recursion_on_last: return print_parts("Pr[", id, ']');
      case Kind::minimisation_on_last: return print_parts("Mn[", id, ']');
      case Kind::constant_function: return print_parts("const(" + fixed_arity + ", ", id, ')');
      case Kind::lift: return print_lift(id, "C" + fixed_arity);
      case Kind::literal: text += std::to_string(node.index); return;
      default: text += clause.tree.text(id);
    }
  }

  void print_parts(const std::string& opening, NodeId id, char closing) {
    text += opening;
    for (const NodeId part : clause.tree.children(id)) {
      if (part != clause.tree.child(id, 0)) text += ", ";
      with_stack([&] { print(part); });
    }
    text += closing;
  }

  void print_lift(NodeId id, const std::string& prefix) {
    const NodeId function = clause.tree.child(id, 0);
    text += with_open_arity(with_stack([&] { return print_term(clause, function, name_of); }),
                            clause.tree[function].arity, prefix);
  }

  const Clause& clause;
  FunctionRef<std::string(const Definition&)> name_of;
  std::string text;
};

}  // namespace

std::string print_term(const Clause& clause, NodeId id, FunctionRef<std::string(const Definition&)> name_of) {
  TermPrinter printer = {clause, name_of, {}};
  printer.print(id);
  return std::move(printer.text);
}

std::string with_open_arity(std::string_view function, std::size_t arity, std::string_view prefix) {
  std::string text = fmt::format("{}({}", prefix, function);
  for (std::size_t position = 1; position <= arity; ++position) text += fmt::format(", P{}", position);
  return text + ")";
}

}  // namespace primrec::check
