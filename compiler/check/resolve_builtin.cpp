#include <fmt/core.h>

#include "compiler/check/resolver.h"
#include "compiler/syntax/refusal.h"

namespace primrec::check {

using syntax::NodeKind;
using syntax::quote;

NodeId Resolver::builtin_call(const BuiltinInfo& info, NodeId id, std::uint32_t width) {
  if (info.id == Builtin::fold) return fold(id, width);
  require_single(id, width);
  if (is_bounded_loop(info.id)) return loop(info, id);
  if (info.id == Builtin::series) return series(id);
  const auto arguments = syntax_.arguments(id);
  if (info.id == Builtin::gcn && arguments.size() == 1 && !syntax_.is(arguments[0], NodeKind::binder))
    return builtin_call(info_of(Builtin::to_gcn), id, width);
  if (arguments.size() != info.operand_count) {
    const std::string message =
        fmt::format("{} takes {}, but is given {}", quote(info.name()),
                    syntax::counted(info.operand_count, "argument"), arguments.size());
    if (const std::string hint = comma_hint(arguments);
        !hint.empty() && arguments.size() > info.operand_count)
      refuse(id, message, hint);
    refuse_usage(info, id, message);
  }
  std::array<NodeId, 3> operands = {};
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::uint32_t variables = info.operands[i].variables;
    operands[i] = variables == 0 ? value(arguments[i]) : bound_operand(info, variables, arguments[i]);
  }
  return add({.kind = Kind::builtin, .builtin = info.id}, id, std::span(operands).first(arguments.size()));
}

// `i: body`, or a function in its place.
NodeId Resolver::bound_operand(const BuiltinInfo& info, std::uint32_t variables, NodeId id) {
  if (syntax_.is(id, NodeKind::binder)) {
    const NodeId head = syntax_.child(id, 0);
    if (syntax_.is(head, NodeKind::binding) || syntax_.is(head, NodeKind::binary))
      refuse_usage(info, head, quote(info.name()) + " takes no range");
    const std::vector<NodeId> names = names_in(head);
    if (names.size() != variables)
      refuse_usage(info, head, fmt::format("expected {} here", syntax::counted(variables, "variable")));
    return lambda(names, syntax_.child(id, 1));
  }
  if (!has_unknown_head(id) && !denotes_function(id))
    refuse_usage(info, id, "expected a function, or a variable and a colon, but found " + quoted_text(id));
  const NodeId callee = function(id);
  if (!arity_of(callee).allows(variables))
    refuse_usage(info, id,
                 fmt::format("expected a function of arity {}, but {}", variables, describe_arity(callee)));
  const std::uint32_t first = new_variables(variables);
  return add({.kind = Kind::lambda, .arity = variables, .index = first}, id,
             {call_on_variables(callee, first, variables, id)});
}

NodeId Resolver::series(NodeId id) {
  const BuiltinInfo& info = info_of(Builtin::series);
  const auto arguments = syntax_.arguments(id);
  if (arguments.empty() || arguments.size() > 2)
    refuse_usage(info, id, fmt::format("'series' takes 1 or 2 arguments, but is given {}", arguments.size()));
  const NodeId terms = arguments[0];
  std::vector<NodeId> operands;
  if (syntax_.is(terms, NodeKind::binder) && syntax_.is(syntax_.child(terms, 0), NodeKind::binding)) {
    const NodeId head = syntax_.child(terms, 0);
    const NodeId indices = syntax_.child(head, 1);
    if (!syntax_.is(indices, NodeKind::range) || syntax_[indices].child_count != 1 ||
        !syntax_.is(syntax_.child(head, 0), NodeKind::name))
      refuse(head, "the range of a series has a start and no end",
             "write series(k = 1..: term), or sum(k = 1..n: term) for a finite sum");
    operands = {value(syntax_.child(indices, 0)),
                lambda(syntax_.children(head).first(1), syntax_.child(terms, 1))};
  } else {
    operands = {add({}, id), bound_operand(info, 1, terms)};
  }
  if (arguments.size() == 2) operands.push_back(bound_operand(info, 1, arguments[1]));
  return add({.kind = Kind::builtin, .builtin = info.id}, id, operands);
}

NodeId Resolver::loop(const BuiltinInfo& info, NodeId id) {
  const auto arguments = syntax_.arguments(id);
  if (arguments.size() != 1 || !syntax_.is(arguments[0], NodeKind::binder))
    refuse_usage(info, id, quote(info.name()) + " takes a range, a colon and an expression");
  const NodeId head = syntax_.child(arguments[0], 0);
  return add({.kind = Kind::builtin, .builtin = info.id}, id,
             {range(info, head), lambda(syntax_.children(head).first(1), syntax_.child(arguments[0], 1))});
}

NodeId Resolver::fold(NodeId id, std::uint32_t width) {
  const BuiltinInfo& info = info_of(Builtin::fold);
  const auto arguments = syntax_.arguments(id);
  const auto has_state = [&](NodeId step) {
    return syntax_.is(step, NodeKind::binder) && syntax_.is(syntax_.child(step, 0), NodeKind::binding) &&
           !syntax_.is(syntax_.child(syntax_.child(step, 0), 1), NodeKind::range);
  };
  if (arguments.size() != 2 || !has_state(arguments[1]))
    refuse_usage(info, id, "'fold' takes a range, then a state with its start and its next value");
  const NodeId indices = range(info, arguments[0]);
  const NodeId state = syntax_.child(arguments[1], 0);
  std::vector<NodeId> names = names_in(syntax_.child(state, 0));
  if (names.size() != width)
    refuse(id,
           fmt::format("expected {}, but the state of this fold has {}", syntax::counted(width, "value"),
                       names.size()),
           width == 1 ? "take it apart: let (a, b) = fold(...) in a" : "");
  names.insert(names.begin(), syntax_.child(arguments[0], 0));
  return add(
      {.kind = Kind::builtin, .builtin = info.id, .arity = width}, id,
      {indices, value(syntax_.child(state, 1), width), lambda(names, syntax_.child(arguments[1], 1), width)});
}

// If it returns, the node's first child is the name of the variable.
NodeId Resolver::range(const BuiltinInfo& info, NodeId id) {
  const bool has_variable = syntax_[id].child_count == 2 && syntax_.is(syntax_.child(id, 0), NodeKind::name);
  if (has_variable && syntax_.is(id, syntax::TokenKind::less))
    return add({.kind = Kind::range_below}, id, {value(syntax_.child(id, 1))});
  if (!has_variable || !syntax_.is(id, NodeKind::binding) ||
      !syntax_.is(syntax_.child(id, 1), NodeKind::range))
    refuse(id, fmt::format("{} needs a range, but found {}", quote(info.name()), quoted_text(id)),
           "write i < n, which starts at 0, or i = a..b, which includes both ends");
  const auto ends = syntax_.children(syntax_.child(id, 1));
  if (ends.size() == 1)
    refuse(id, fmt::format("the range of {} needs an end", quote(info.name())),
           "series(k = 1..: term) and search(i: condition) have none");
  return add({.kind = Kind::range_between}, id, {value(ends[0]), value(ends[1])});
}

void Resolver::refuse_usage(const BuiltinInfo& info, NodeId id, std::string message) const {
  refuse(id, std::move(message), fmt::format("write {}", info.usage));
}

}  // namespace primrec::check
