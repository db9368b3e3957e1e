#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "compiler/syntax/lexer.h"
#include "compiler/syntax/source.h"
#include "compiler/syntax/unicode.h"

namespace primrec::syntax {

using NodeId = std::uint32_t;

// Nodes in one vector, each after its children, so that no depth makes a destructor recurse.
template <class Node>
class FlatTree {
 public:
  NodeId add(Node node, std::span<const NodeId> children) {
    node.first_child = static_cast<std::uint32_t>(children_.size());
    node.child_count = static_cast<std::uint32_t>(children.size());
    children_.insert(children_.end(), children.begin(), children.end());
    nodes_.push_back(node);
    return size() - 1;
  }
  void reserve(std::size_t count) {
    nodes_.reserve(count);
    children_.reserve(count);
  }
  void clear() {
    nodes_.clear();
    children_.clear();
  }

  NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  const Node& operator[](NodeId id) const { return nodes_[id]; }
  Node& operator[](NodeId id) { return nodes_[id]; }
  std::span<const NodeId> children(NodeId id) const {
    return std::span(children_).subspan(nodes_[id].first_child, nodes_[id].child_count);
  }
  NodeId child(NodeId id, std::size_t position) const { return children(id)[position]; }

  std::string_view text(NodeId id) const {
    return std::string_view(source->text()).substr(nodes_[id].begin, nodes_[id].end - nodes_[id].begin);
  }
  Span span(NodeId id) const { return {source, nodes_[id].begin, nodes_[id].end}; }

  SourcePtr source;

 private:
  std::vector<Node> nodes_;
  std::vector<NodeId> children_;
};

enum class NodeKind : std::uint8_t {
  number,
  name,
  string,
  identity,     // id_i^k
  bottom,       // ⊥
  group,        // (inner)
  tuple,        // (elements...)
  call,         // callee(arguments...)
  subscript,    // callee[arguments...]
  lift,         // term^arity, in a .mgrf file
  unary,        // operand
  binary,       // left, right
  conditional,  // condition, then, else
  let,          // pattern, value, body

  // Only as an argument of a call.
  binding,  // target = value
  range,    // first..last, or first..
  binder,   // head: body
};

struct Node {
  NodeKind kind;
  TokenKind operation;  // of a unary or binary node
  std::uint32_t begin;
  std::uint32_t end;
  std::uint32_t first_child = 0;
  std::uint32_t child_count = 0;
};

class Tree : public FlatTree<Node> {
 public:
  bool is(NodeId id, NodeKind kind) const { return (*this)[id].kind == kind; }
  bool is(NodeId id, TokenKind operation) const {
    return is(id, NodeKind::binary) && (*this)[id].operation == operation;
  }
  NodeId ungrouped(NodeId id) const {
    while (is(id, NodeKind::group)) id = child(id, 0);
    return id;
  }
  // The arguments of a call or a subscript.
  std::span<const NodeId> arguments(NodeId id) const { return children(id).subspan(1); }
  // The text of a name, with π spelt out.
  std::string_view name(NodeId id) const { return text(id) == "π" ? "pi" : text(id); }
  // The name that the node is, calls or subscripts; empty if there is none.
  std::string_view head_name(NodeId id) const {
    if (is(id, NodeKind::call) || is(id, NodeKind::subscript)) id = child(id, 0);
    return is(id, NodeKind::name) ? name(id) : std::string_view();
  }
};

struct Statement {
  enum class Kind : std::uint8_t {
    definition,  // head = value
    expression,  // value
    assertion,   // value
    import,      // value: a string
    use,         // head: the module's name; value: a tuple of names, empty for all of them
  };

  Kind kind = Kind::expression;
  Span span;
  Tree tree;
  NodeId head = 0;
  NodeId value = 0;
};

// Whether the comma between two arguments has a digit on each side, as in 3,14.
inline bool split_by_comma(const Tree& tree, NodeId left, NodeId right) {
  const std::uint32_t comma = tree[left].end;
  const auto digit_at = [&](std::uint32_t offset) { return is_digit(tree.source->text()[offset]); };
  return tree[right].begin == comma + 1 && digit_at(comma - 1) && digit_at(comma + 1);
}
inline constexpr const char* comma_in_number_hint =
    "write decimals with a point, as in 3.14, and group digits with _, as in 1_000";

}  // namespace primrec::syntax
