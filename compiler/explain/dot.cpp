#include <fmt/format.h>

#include "compiler/explain/writer.h"
#include "compiler/ir/reach.h"
#include "runtime/exact/arithmetic.h"

namespace primrec::explain {
namespace {

constexpr std::size_t longest_constant = 24;

std::string quoted(std::string_view text) {
  std::string result = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') result += '\\';
    result += letter == '\n' ? "\\n" : letter == '&' ? "&amp;" : std::string(1, letter);
  }
  return result + "\"";
}

std::string constant_label(const Expr& constant) {
  const std::string digits = runtime::to_text(optimize::scratch_context(), constant.value());
  return digits.size() <= longest_constant ? digits : digits.substr(0, longest_constant) + "…";
}

std::string edge_label(const Expr& node, std::size_t position) {
  if (node.is(Op::choose)) return position == 0 ? "if" : position == 1 ? "then" : "else";
  if (node.is(Op::fold) && position <= ir::state_count(node)) return position == 0 ? "count" : "start";
  const bool commutes = node.is(Op::add) || node.is(Op::multiply) || node.is(Op::equal);
  return commutes || node.operands().size() == 1 ? "" : std::to_string(position + 1);
}

// Values flow downwards. Each function is a box, and a dashed arrow leads from it to where it is used.
class Picture {
 public:
  Picture(const ir::Function& top, const Naming& naming) : top_(top), naming_(naming) {}

  std::string draw() {
    const std::vector<ir::Function> functions = ir::reachable_functions({&top_, 1});
    for (const ir::Function& function : functions)
      for (const Expr& node : ir::post_order(function.results()))
        if (node.is(Op::fold) || node.is(Op::search)) loop_bodies_.insert(node.function());
    for (const ir::Function& function : functions) draw_function(function);
    return "digraph program {\n  compound=true;\n  node [shape=box, style=rounded];\n" + boxes_ + uses_ +
           "}\n";
  }

 private:
  void draw_function(const ir::Function& function) {
    const std::size_t number = numbers_.emplace(function, numbers_.size()).first->second;
    boxes_ += fmt::format("  subgraph cluster_{} {{\n    label={};\n", number, quoted(title_of(function)));
    std::unordered_map<Expr, std::string> ids;
    for (const Expr& node : ir::post_order(function.results())) {
      const std::string id = fmt::format("n{}_{}", number, ids.size());
      ids.emplace(node, id);
      const char* look = node.is(Op::fold) || node.is(Op::search) ? ", style=filled, fillcolor=gold"
                         : node.operands().empty()                ? ", shape=plaintext"
                                                                  : "";
      boxes_ += fmt::format("    {} [label={}{}];\n", id, quoted(label_of(node, function)), look);
      for (std::size_t i = 0; i < node.operands().size(); ++i)
        boxes_ += fmt::format("    {} -> {} [label={}];\n", ids.at(node[i]), id, quoted(edge_label(node, i)));
      if (node.function())
        uses_ += fmt::format("  result{0} -> {1} [style=dashed, ltail=cluster_{0}];\n",
                             numbers_.at(node.function()), id);
    }
    draw_results(function, number, ids);
    boxes_ += "  }\n";
  }

  void draw_results(const ir::Function& function, std::size_t number,
                    const std::unordered_map<Expr, std::string>& ids) {
    const auto results = function.results();
    boxes_ += fmt::format("    result{} [label=\"result\", shape=ellipse];\n", number);
    for (std::size_t i = 0; i < results.size(); ++i) {
      const std::string label = results.size() == 1 ? "" : i == 0 ? "stop" : fmt::format("next {}", i);
      boxes_ += fmt::format("    {} -> result{} [label={}];\n", ids.at(results[i]), number, quoted(label));
    }
  }

  std::string title_of(const ir::Function& function) const {
    if (function == top_) return naming_.function;
    const ir::Origin origin = function.origin();
    const std::string place = naming_.place ? naming_.place(origin.span) : "";
    return (loop_bodies_.contains(function) ? "loop body" : origin.name) +
           (place.empty() ? "" : "\n" + place);
  }

  std::string label_of(const Expr& node, const ir::Function& function) const {
    switch (node.op()) {
      case Op::constant: return constant_label(node);
      case Op::parameter: return parameter_label(node.index(), function);
      case Op::component: return fmt::format("state {}", node.index() + 1);
      case Op::fold: return fmt::format("fold{}", method_text(node.index()));
      default: return library_name(node);
    }
  }

  std::string parameter_label(std::size_t index, const ir::Function& function) const {
    if (function == top_ && index < naming_.parameters.size()) return naming_.parameters[index];
    if (!loop_bodies_.contains(function)) return fmt::format("argument {}", index + 1);
    const std::size_t states = function.results().size() - 1;
    if (index == 0) return "index";
    if (index <= states) return fmt::format("state {}", index);
    return fmt::format("operand {}", states == 0 ? index : index + 1);
  }

  ir::Function top_;
  const Naming& naming_;
  std::unordered_map<ir::Function, std::size_t> numbers_;
  std::unordered_set<ir::Function> loop_bodies_;
  std::string boxes_;
  std::string uses_;
};

}  // namespace

std::string as_dot(const ir::Function& function, const Naming& naming) {
  return Picture(function, naming).draw();
}

}  // namespace primrec::explain
