#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/resolver.h"
#include "compiler/check/types.h"
#include "compiler/syntax/number.h"
#include "compiler/syntax/refusal.h"
#include "runtime/support/stack.h"

// A term whose arity is left to the context ignores any arguments past the least number that it needs. So
// arities are inferred in one pass from the leaves, and no term is copied for a use at a larger one.
namespace primrec::check {
namespace {

using syntax::NodeKind;
using syntax::quote;

// Saturates, for the check against `max_arity` that follows.
std::uint64_t read_count(std::string_view digits) {
  return syntax::read_small_natural(digits).value_or(~0ULL);
}

std::string_view usage_of(char letter) {
  switch (letter) {
    case 'P': return "P(arity, position), or P1, P2, ...";
    case 'C': return "C(outer, inner1, ..., innerN)";
    case 'R': return "R(base, step)";
    default: return "M(function)";
  }
}

bool takes_parts(const TermWord& word) {
  return word.letter == 'P' ? word.digits.empty() : word.letter != 'Z' && word.letter != 'S';
}

}  // namespace

bool Resolver::denotes_function(NodeId id) const {
  id = syntax_.ungrouped(id);
  if (syntax_.is(id, NodeKind::call)) return constructs_term(id);
  if (!syntax_.is(id, NodeKind::name))
    return syntax_.is(id, NodeKind::subscript) || syntax_.is(id, NodeKind::lift) ||
           syntax_.is(id, NodeKind::identity);
  const Meaning meaning = meaning_of(syntax_.name(id));
  return meaning.sort == Sort::definition
             ? meaning.definition->is_function
             : meaning.sort == Sort::builtin || meaning.sort == Sort::term_word ||
                   meaning.sort == Sort::itself;
}

bool Resolver::constructs_term(NodeId call) const {
  const std::string_view name = syntax_.head_name(call);
  if (name == "id" || name == "const") return meaning_of(name).sort == Sort::unknown;
  const std::optional<TermWord> word = read_term_word(name);
  return word && takes_parts(*word) && !variables_.contains(name);
}

// Of any type.
NodeId Resolver::function(NodeId id) {
  id = syntax_.ungrouped(id);
  return with_stack([&] {
    if (syntax_.is(id, NodeKind::name)) return named_function(id);
    if (syntax_.is(id, NodeKind::subscript)) return bracketed_term(id);
    if (syntax_.is(id, NodeKind::identity)) return identity(id);
    if (syntax_.is(id, NodeKind::lift)) return lift(id);
    if (!constructs_term(id) && !has_unknown_head(id))
      refuse(
          id, "expected a function, but " + quoted_text(id) + " is a number",
          syntax_.is(id, NodeKind::number) ? "const(k, v) is the function of arity k whose value is v" : "");
    return constructs_term(id) ? constructed_term(id) : named_function(syntax_.child(id, 0));
  });
}

// From naturals to a natural.
NodeId Resolver::term(NodeId id) {
  const NodeId result = function(id);
  if (const Type type = clause_.tree[result].type; type != Type::nat)
    refuse(id,
           fmt::format("a function in a term must give a nat, but {} gives {}", quoted_text(id),
                       with_article(type)),
           "define one that does, with monus, abs or floor");
  return result;
}

NodeId Resolver::named_function(NodeId id) {
  Meaning meaning = meaning_of(syntax_.name(id));
  switch (meaning.sort) {
    case Sort::definition: return mention(Kind::named, std::move(meaning.definition), id);
    case Sort::term_word: return basic_term(*read_term_word(syntax_.name(id)), id);
    case Sort::builtin:
      if (binds(meaning.builtin->id))
        refuse_usage(*meaning.builtin, id, quoted_text(id) + " is not a function");
      return mention(Kind::named, resolution_.library.as_function(*meaning.builtin), id);
    case Sort::itself: refuse_recursion(id, quoted_text(id) + " names itself without a call");
    case Sort::unknown: report_unknown(id); return add_function(Kind::zero, {}, id);
    default: refuse(id, "expected a function, but " + quoted_text(id) + " is a variable");
  }
}

NodeId Resolver::basic_term(const TermWord& word, NodeId id) {
  if (takes_parts(word))
    refuse(id, quoted_text(id) + " needs its parts", fmt::format("write {}", usage_of(word.letter)));
  if (word.letter == 'S') return add_function(Kind::successor, {1, false}, id);
  if (word.digits.empty()) return add_function(Kind::zero, {}, id);
  const Arity arity = fixed_arity(read_count(word.digits), id);
  return word.letter == 'Z' ? add_function(Kind::zero, arity, id)
                            : projection(arity.count, {arity.count, true}, id);
}

NodeId Resolver::constructed_term(NodeId id) {
  const std::string_view name = syntax_.head_name(id);
  if (name == "const") {
    const auto operands = parts(id, 2, "const(arity, value)");
    const NodeId number = syntax_.is(operands[1], NodeKind::number)
                              ? literal(operands[1])
                              : add({.index = count(operands[1])}, operands[1]);
    if (clause_.tree[number].type != Type::nat) refuse(operands[1], "the value of 'const' must be a natural");
    return add_function(Kind::constant_function, fixed_arity(count(operands[0]), id), id, std::array{number});
  }
  if (name == "id" || name == "P") {
    const auto operands = parts(id, 2, name == "id" ? "id(position, arity)" : usage_of('P'));
    const std::size_t arity_at = name == "id" ? 1 : 0;
    return projection(count(operands[1 - arity_at]), fixed_arity(count(operands[arity_at]), id), id);
  }
  if (name == "R") return recursion(Kind::recursion, id);
  if (name == "M") return minimisation(Kind::minimisation, id);
  return composition(id, name == "C" ? Arity() : fixed_arity(read_count(name.substr(1)), id));
}

NodeId Resolver::bracketed_term(NodeId id) {
  if (find_macro(syntax_.head_name(id))) return macro_use(id);
  const std::string_view name = syntax_.head_name(id);
  if (name == "Cn") return composition(id, {});
  if (name == "Pr") return recursion(Kind::recursion_on_last, id);
  if (name == "Mn") return minimisation(Kind::minimisation_on_last, id);
  const NodeId callee = syntax_.child(id, 0);
  if (!syntax_.is(callee, NodeKind::name) || meaning_of(name).sort != Sort::unknown)
    refuse(id, quoted_text(callee) + " takes no square brackets",
           "they belong to Cn, Pr, Mn and the macros of .mgrf files");
  return named_function(callee);
}

NodeId Resolver::identity(NodeId id) {
  const std::string_view numbers = syntax_.text(id).substr(std::string_view("id_").size());
  const std::size_t caret = numbers.find('^');
  return projection(read_count(numbers.substr(0, caret)),
                    fixed_arity(read_count(numbers.substr(caret + 1)), id), id);
}

NodeId Resolver::projection(std::uint64_t position, Arity arity, NodeId id) {
  if (position == 0) refuse(id, quoted_text(id) + " picks argument 0, but arguments are numbered from 1");
  if (position > arity.count)
    refuse(id, fmt::format("{} picks argument {} of only {}", quoted_text(id), position, arity.count),
           "P(3,2), id(2,3) and id_2^3 all pick the second of three");
  const NodeId result = add_function(Kind::projection, arity, id);
  clause_.tree[result].index = position - 1;
  return result;
}

NodeId Resolver::composition(NodeId id, Arity arity) {
  if (syntax_.arguments(id).empty()) parts(id, 1, usage_of('C'));
  std::vector<NodeId> functions;
  for (const NodeId part : syntax_.arguments(id)) functions.push_back(term(part));
  const auto inner = std::span(functions).subspan(1);
  if (!arity_of(functions[0]).allows(inner.size()))
    syntax::refuse(clause_.tree.span(functions[0]),
                   fmt::format("{}, but it is composed with {}", describe_arity(functions[0]),
                               syntax::counted(inner.size(), "function")));
  std::optional<NodeId> decider;
  for (const NodeId function : inner) {
    const Arity own = arity_of(function);
    if (!own.allows(arity.count) && !arity.allows(own.count)) {
      if (!decider)
        syntax::refuse(clause_.tree.span(function),
                       fmt::format("{}, but {} needs arity {}", describe_arity(function),
                                   quote(syntax_.head_name(id)), arity.count));
      syntax::refuse_with_notes(
          clause_.tree.span(function),
          "the inner functions of a composition need one arity, but " + describe_arity(function),
          {{clause_.tree.span(*decider), "and " + describe_arity(*decider)}});
    }
    if (!arity.open || (own.open && own.count <= arity.count)) continue;
    arity = own;
    decider = function;
  }
  return add_function(Kind::composition, arity, id, functions);
}

NodeId Resolver::recursion(Kind kind, NodeId id) {
  const auto operands = parts(id, 2, kind == Kind::recursion ? usage_of('R') : "Pr[base, step]");
  const std::array functions = {term(operands[0]), term(operands[1])};
  const Arity base = arity_of(functions[0]);
  const Arity step = arity_of(functions[1]);
  const std::uint32_t step_count = base.open ? std::max(base.count + 2, step.count) : base.count + 2;
  if (!step.allows(step_count))
    syntax::refuse_with_notes(
        clause_.tree.span(functions[1]),
        fmt::format("the step of a recursion needs arity {}{}, but {}", step_count,
                    base.open ? " or more" : "", describe_arity(functions[1])),
        {{clause_.tree.span(functions[0]),
          "it takes two arguments more than the base, and " + describe_arity(functions[0])}});
  Arity arity = fixed_arity(step_count - 1, id);
  arity.open = kind == Kind::recursion && base.open && step.open;
  return add_function(kind, arity, id, functions);
}

NodeId Resolver::minimisation(Kind kind, NodeId id) {
  const NodeId operand = parts(id, 1, kind == Kind::minimisation ? usage_of('M') : "Mn[function]")[0];
  const NodeId function = term(operand);
  const Arity arity = arity_of(function);
  if (!arity.open && arity.count == 0)
    refuse(operand, "a search needs an argument to search for, but " + describe_arity(function));
  return add_function(kind, {std::max(arity.count, 1U) - 1, kind == Kind::minimisation && arity.open}, id,
                      std::array{function});
}

NodeId Resolver::lift(NodeId id) {
  const NodeId function = term(syntax_.child(id, 0));
  const Arity arity = fixed_arity(count(syntax_.child(id, 1)), id);
  if (arity.count < arity_of(function).count)
    refuse(id, fmt::format("{}, so it cannot be lifted to arity {}", describe_arity(function), arity.count));
  return add_function(Kind::lift, arity, id, std::array{function});
}

NodeId Resolver::add_function(Kind kind, Arity arity, NodeId place, std::span<const NodeId> children) {
  return add({.kind = kind, .open = arity.open, .arity = arity.count}, place, children);
}

Resolver::Arity Resolver::arity_of(NodeId function) const {
  return {clause_.tree[function].arity, clause_.tree[function].open};
}

Resolver::Arity Resolver::fixed_arity(std::uint64_t count, NodeId place) const {
  if (count > max_arity)
    syntax::refuse_over_limit(syntax_.span(place), fmt::format("an arity may be {} at most", max_arity));
  return {static_cast<std::uint32_t>(count), false};
}

std::string Resolver::describe_arity(NodeId function) const {
  const Arity arity = arity_of(function);
  return fmt::format("{} has arity {}{}", quote(clause_.tree.text(function)), arity.count,
                     arity.open ? " or more" : "");
}

std::span<const NodeId> Resolver::parts(NodeId id, std::size_t count, std::string_view usage) const {
  const auto found = syntax_.arguments(id);
  if (found.size() != count)
    refuse(id,
           fmt::format("{} needs {}, but has {}", quote(syntax_.head_name(id)),
                       syntax::counted(count, "part"), found.size()),
           fmt::format("write {}", usage));
  return found;
}

}  // namespace primrec::check
