#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/resolver.h"
#include "compiler/syntax/number.h"
#include "compiler/syntax/refusal.h"
#include "runtime/support/stack.h"

namespace primrec::check {
namespace {

using syntax::NodeKind;
using syntax::TokenKind;

Builtin builtin_of(const syntax::Node& node) {
  switch (node.operation) {
    case TokenKind::plus: return Builtin::add;
    case TokenKind::minus: return node.kind == NodeKind::unary ? Builtin::negate : Builtin::subtract;
    case TokenKind::monus: return Builtin::monus;
    case TokenKind::star: return Builtin::multiply;
    case TokenKind::slash: return Builtin::divide;
    case TokenKind::double_slash: return Builtin::quotient;
    case TokenKind::percent: return Builtin::remainder;
    case TokenKind::caret: return Builtin::power;
    case TokenKind::equal: return Builtin::equal;
    case TokenKind::not_equal: return Builtin::not_equal;
    case TokenKind::less: return Builtin::less;
    case TokenKind::less_equal: return Builtin::less_equal;
    case TokenKind::greater: return Builtin::greater;
    case TokenKind::greater_equal: return Builtin::greater_equal;
    case TokenKind::keyword_and: return Builtin::logical_and;
    case TokenKind::keyword_or: return Builtin::logical_or;
    default: return Builtin::logical_not;
  }
}

}  // namespace

// `width` is the number of components that the context takes apart.
NodeId Resolver::value(NodeId id, std::uint32_t width) {
  id = syntax_.ungrouped(id);
  return with_stack([&] {
    switch (syntax_[id].kind) {
      case NodeKind::call: return call(id, width);
      case NodeKind::tuple: return tuple(id, width);
      case NodeKind::let: return let(id, width);
      case NodeKind::conditional:
        return add({.kind = Kind::conditional, .arity = width}, id,
                   {value(syntax_.child(id, 0)), value(syntax_.child(id, 1), width),
                    value(syntax_.child(id, 2), width)});
      default: require_single(id, width); return single_value(id);
    }
  });
}

NodeId Resolver::single_value(NodeId id) {
  switch (syntax_[id].kind) {
    case NodeKind::number: return literal(id);
    case NodeKind::name: return named_value(id);
    case NodeKind::unary:
    case NodeKind::binary: return operation(id);
    case NodeKind::bottom: refuse(id, "'⊥' can only be the expected result of a test in a .mgrf file");
    case NodeKind::binding:
      refuse(id, "arguments are given by position, not by name", "to compare, write ==");
    case NodeKind::binder:
      refuse(id, "expected a value, but this binds a variable",
             "only loops such as sum, and numbers such as sprcn, take 'i: ...'");
    default: return apply(function(id), id);
  }
}

NodeId Resolver::literal(NodeId id) {
  if (const auto small = syntax::read_small_natural(syntax_.text(id))) return add({.index = *small}, id);
  const std::optional<syntax::Number> number = syntax::read_number(syntax_.text(id));
  if (!number) syntax::refuse_over_limit(syntax_.span(id), "the exponent of this number is too large");
  return add({.kind = Kind::long_literal, .type = number->is_natural ? Type::nat : Type::rational}, id);
}

NodeId Resolver::named_value(NodeId id) {
  Meaning meaning = meaning_of(syntax_.name(id));
  if (meaning.sort == Sort::variable) return add({.kind = Kind::variable, .index = meaning.index}, id);
  if (meaning.sort == Sort::number) return add({.index = meaning.index}, id);
  if (meaning.sort == Sort::definition && !meaning.definition->is_function)
    return mention(Kind::constant, std::move(meaning.definition), id);
  return apply(function(id), id);
}

NodeId Resolver::operation(NodeId id) {
  const Node node = {.kind = Kind::builtin, .builtin = builtin_of(syntax_[id])};
  if (syntax_.is(id, NodeKind::unary)) return add(node, id, {value(syntax_.child(id, 0))});
  return add(node, id, {value(syntax_.child(id, 0)), value(syntax_.child(id, 1))});
}

NodeId Resolver::call(NodeId id, std::uint32_t width) {
  const NodeId callee = syntax_.ungrouped(syntax_.child(id, 0));
  const auto arguments = syntax_.arguments(id);
  if (syntax_.is(callee, NodeKind::name) && !constructs_term(id)) {
    const std::string_view name = syntax_.name(callee);
    const Meaning meaning = meaning_of(name);
    // A program may define its own `sum` and still write loops, as no function of its own takes a binder.
    const bool has_binder = !arguments.empty() && syntax_.is(arguments.back(), NodeKind::binder);
    const BuiltinInfo* builtin = has_binder ? find_builtin(name) : meaning.builtin;
    if (builtin) return builtin_call(*builtin, id, width);
    if (meaning.sort == Sort::unknown) {
      report_unknown(callee);
      return add({.kind = width == 1 ? Kind::literal : Kind::tuple, .arity = width}, id,
                 std::vector<NodeId>(width == 1 ? 0 : width, add({}, id)));
    }
    require_single(id, width);
    if (meaning.sort == Sort::itself) return recursive_call(id);
  }
  require_single(id, width);
  if (constructs_term(id)) return apply(function(id), id);
  if (!denotes_function(callee) && !has_unknown_head(callee))
    refuse(callee, quoted_text(callee) + " is a number, not a function",
           arguments.size() == 1 ? "to multiply, write * between the factors" : "");
  return apply(function(callee), id, arguments);
}

// Without arguments, this also makes a value of a function of arity 0.
NodeId Resolver::apply(NodeId function, NodeId place, std::span<const NodeId> arguments) {
  if (!arity_of(function).allows(arguments.size())) {
    const std::string name = syntax::quote(clause_.tree.text(function));
    const std::string wanted =
        (arity_of(function).open ? "at least " : "") + syntax::counted(arity_of(function).count, "argument");
    if (clause_.tree[function].end == syntax_[place].end)
      refuse(place, fmt::format("{} is a function, and needs {} here", name, wanted));
    refuse(place, fmt::format("{} takes {}, but is given {}", name, wanted, arguments.size()),
           comma_hint(arguments));
  }
  std::vector<NodeId> children;
  children.reserve(1 + arguments.size());
  children.push_back(function);
  for (const NodeId argument : arguments) children.push_back(value(argument));
  return add({.kind = Kind::call}, place, children);
}

NodeId Resolver::tuple(NodeId id, std::uint32_t width) {
  const auto elements = syntax_.children(id);
  if (width == 1) {
    const std::string hint = comma_hint(elements);
    refuse(id, "expected one value, but this is a tuple",
           hint.empty()
               ? "a tuple is taken apart at once: let (a, b) = ... in, or fold(i < n, (a, b) = ...: ...)"
               : hint);
  }
  if (elements.size() != width)
    refuse(id, fmt::format("expected a tuple of {} values, but this has {}", width, elements.size()));
  std::vector<NodeId> components;
  for (const NodeId element : elements) components.push_back(value(element));
  return add({.kind = Kind::tuple, .arity = width}, id, components);
}

NodeId Resolver::let(NodeId id, std::uint32_t width) {
  const std::vector<NodeId> names = names_in(syntax_.child(id, 0));
  return add({.kind = Kind::let, .arity = width}, id,
             {value(syntax_.child(id, 1), static_cast<std::uint32_t>(names.size())),
              lambda(names, syntax_.child(id, 2), width)});
}

void Resolver::require_single(NodeId id, std::uint32_t width) const {
  if (width != 1)
    refuse(id, fmt::format("expected a tuple of {} values, but {} is one value", width, quoted_text(id)));
}

std::string Resolver::comma_hint(std::span<const NodeId> elements) const {
  const auto is_split = [&](NodeId left, NodeId right) { return split_by_comma(syntax_, left, right); };
  return std::ranges::adjacent_find(elements, is_split) == elements.end() ? "" : syntax::comma_in_number_hint;
}

// Of `a`, or of `(a, b, ...)`.
std::vector<NodeId> Resolver::names_in(NodeId pattern) const {
  pattern = syntax_.ungrouped(pattern);
  std::vector<NodeId> names = {pattern};
  if (syntax_.is(pattern, NodeKind::tuple))
    names.assign(syntax_.children(pattern).begin(), syntax_.children(pattern).end());
  for (const NodeId name : names)
    if (!syntax_.is(name, NodeKind::name))
      refuse(name, "expected the name of a variable, but found " + quoted_text(name));
  return names;
}

NodeId Resolver::lambda(std::span<const NodeId> names, NodeId body, std::uint32_t width) {
  const std::uint32_t first = new_variables(names.size());
  std::vector<std::optional<std::uint32_t>> shadowed(names.size());
  for (std::uint32_t i = 0; i < names.size(); ++i) {
    const auto [entry, is_new] = variables_.try_emplace(syntax_.name(names[i]), first + i);
    if (is_new) continue;
    if (entry->second >= first && entry->first != "_")
      refuse(names[i], quoted_text(names[i]) + " is bound twice here");
    shadowed[i] = std::exchange(entry->second, first + i);
  }
  const NodeId inner = value(body, width);
  for (std::size_t i = names.size(); i-- > 0;) {
    if (shadowed[i])
      variables_[syntax_.name(names[i])] = *shadowed[i];
    else
      variables_.erase(syntax_.name(names[i]));
  }
  return add({.kind = Kind::lambda, .arity = static_cast<std::uint32_t>(names.size()), .index = first}, body,
             {inner});
}

}  // namespace primrec::check
