#include <array>

#include "compiler/syntax/parser.h"
#include "compiler/syntax/refusal.h"
#include "runtime/support/stack.h"

namespace primrec::syntax {
namespace {

using enum TokenKind;

// The slack is for the brackets around a term that is as deep as is promised, and those of its leaves.
constexpr std::uint32_t refused_nesting = max_nesting + 100;
constexpr NodeId max_statement_nodes = 5'000'000;

Precedence tighter(Precedence precedence) {
  return static_cast<Precedence>(static_cast<int>(precedence) + 1);
}

[[noreturn]] void refuse_nesting(Span span) {
  refuse_over_limit(std::move(span),
                    "the nesting is too deep: the limit is " + std::to_string(max_nesting) + " levels");
}

}  // namespace

NodeId Parser::expression(Precedence loosest) {
  return with_stack([&] {
    const std::uint32_t begin = token_.begin;
    NodeId left = operand(loosest);
    while (precedence_of(token_.kind) >= loosest) {
      const TokenKind operation = token_.kind;
      advance();
      const NodeId right = operation == caret ? nested_expression(Precedence::sign)
                                              : expression(tighter(precedence_of(operation)));
      left = add(NodeKind::binary, begin, std::array{left, right}, operation);
      if (compares(operation) && compares(token_.kind))
        refuse(span_of(token_), "comparisons do not chain", "write a < b and b < c");
    }
    return left;
  });
}

// For nesting that no bracket counts.
NodeId Parser::nested_expression(Precedence loosest) {
  if (++open_prefixes_ > refused_nesting) refuse_nesting(span_of(previous_));
  const NodeId inner = expression(loosest);
  --open_prefixes_;
  return inner;
}

NodeId Parser::operand(Precedence loosest) {
  const Token first = token_;
  switch (first.kind) {
    case keyword_if: return conditional();
    case keyword_let: return let();
    case keyword_not:
      if (loosest > Precedence::negation)
        refuse(span_of(first), "'not' binds more loosely than the operator before it", "write (not x)");
      advance();
      return add(NodeKind::unary, first.begin, std::array{nested_expression(Precedence::negation)},
                 keyword_not);
    case minus:
      advance();
      return add(NodeKind::unary, first.begin, std::array{nested_expression(Precedence::sign)}, minus);
    default: return postfix();
  }
}

NodeId Parser::conditional() {
  const std::uint32_t begin = token_.begin;
  advance();
  const NodeId condition = nested_expression(Precedence::disjunction);
  expect(keyword_then);
  const NodeId then = nested_expression(Precedence::disjunction);
  expect(keyword_else);
  return add(NodeKind::conditional, begin,
             std::array{condition, then, nested_expression(Precedence::disjunction)});
}

NodeId Parser::let() {
  const std::uint32_t begin = token_.begin;
  advance();
  if (!at(name) && !at(open_round)) unexpected("a name");
  const NodeId pattern = atom();
  expect(define);
  const NodeId value = nested_expression(Precedence::disjunction);
  expect(keyword_in);
  return add(NodeKind::let, begin, std::array{pattern, value, nested_expression(Precedence::disjunction)});
}

NodeId Parser::postfix() {
  const std::uint32_t begin = token_.begin;
  NodeId node = atom();
  if (tree().is(node, NodeKind::number)) return node;
  while (true) {
    if (at(open_round)) {
      node = bracketed(NodeKind::call, begin, {node});
    } else if (at(open_square)) {
      node = bracketed(NodeKind::subscript, begin, {node});
    } else if (notation_ == Notation::mgrf && accept(caret)) {
      if (!at(number) && !at(name)) unexpected("an arity");
      node = add(NodeKind::lift, begin, std::array{node, atom()});
    } else {
      return node;
    }
  }
}

NodeId Parser::atom() {
  switch (token_.kind) {
    case number: return leaf(NodeKind::number);
    case name: return leaf(NodeKind::name);
    case identity: return leaf(NodeKind::identity);
    case bottom: return leaf(NodeKind::bottom);
    case open_round: return bracketed(NodeKind::tuple, token_.begin, {});
    default: unexpected("an expression");
  }
}

// A node whose children are `leading` and then the list in the brackets.
NodeId Parser::bracketed(NodeKind kind, std::uint32_t begin, std::initializer_list<NodeId> leading) {
  if (extent_.open_brackets() >= refused_nesting) refuse_nesting(span_of(token_));
  const TokenKind closer = at(open_round) ? close_round : close_square;
  advance();
  const std::size_t first = open_elements_.size();
  open_elements_.insert(open_elements_.end(), leading);
  if (kind != NodeKind::call || !at(closer)) {
    do {
      const NodeId element = kind == NodeKind::call ? argument() : expression();
      open_elements_.push_back(element);
    } while (accept(comma));
  }
  if (!accept(closer)) unexpected("',' or " + quote(spelling_of(closer)));
  const auto children = std::span(open_elements_).subspan(first);
  const NodeId node =
      add(kind == NodeKind::tuple && children.size() == 1 ? NodeKind::group : kind, begin, children);
  open_elements_.resize(first);
  return node;
}

NodeId Parser::argument() {
  const std::uint32_t begin = token_.begin;
  NodeId node = expression();
  if (accept(define)) node = add(NodeKind::binding, begin, std::array{node, range_or_value()});
  if (accept(colon)) node = add(NodeKind::binder, begin, std::array{node, expression()});
  return node;
}

NodeId Parser::range_or_value() {
  const std::uint32_t begin = token_.begin;
  const NodeId first = expression();
  if (!accept(dots)) return first;
  if (at(colon) || at(comma)) return add(NodeKind::range, begin, std::array{first});
  return add(NodeKind::range, begin, std::array{first, expression()});
}

NodeId Parser::leaf(NodeKind kind) {
  advance();
  return add(kind, previous_.begin, {});
}

NodeId Parser::add(NodeKind kind, std::uint32_t begin, std::span<const NodeId> children,
                   TokenKind operation) {
  if (tree().size() >= max_statement_nodes)
    refuse_over_limit(span_of(previous_), "the statement is too long: the limit is " +
                                              std::to_string(max_statement_nodes) +
                                              " operands and operators");
  return statement_.tree.add({kind, operation, begin, previous_.end}, children);
}

}  // namespace primrec::syntax
