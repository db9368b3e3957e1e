#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "compiler/check/builtin.h"
#include "compiler/check/definition.h"
#include "compiler/syntax/tree.h"

// The checked tree: names are resolved, and each node has its type.
namespace primrec::check {

using syntax::NodeId;

enum class Kind : std::uint8_t {
  literal,         // the natural `index`
  long_literal,    // any other number, to be read from its text
  variable,        // number `index` of the clause
  constant,        // mention `index`
  call,            // (function, arguments...)
  recursive_call,  // the function being defined, `index` steps back
  builtin,         // (operands...), as its BuiltinInfo lists them; a series may lack the last
  conditional,     // (condition, then, else)
  let,             // (value, lambda)
  tuple,           // (components...)
  lambda,          // (body), which binds `arity` variables from number `index` on
  range_below,     // (bound)
  range_between,   // (first, last)

  // Functions.
  named,  // mention `index`
  zero,
  successor,
  projection,         // on argument `index`, from 0
  constant_function,  // (literal)
  composition,        // (outer, inner...)
  recursion,          // (base, step)
  minimisation,       // (function)
  recursion_on_last,
  minimisation_on_last,
  lift,  // (function), which does not get the arguments past its own arity
};

constexpr bool is_function(Kind kind) { return kind >= Kind::named; }

struct Node {
  Kind kind = Kind::literal;
  Builtin builtin = {};
  Type type = Type::nat;  // of a value, of a function's or lambda's result, or of a range's variable
  std::uint8_t facts = 0;
  // Whether a function also has every larger arity, by ignoring the further arguments: `P2`, but not
  // `P(2,2)`.
  bool open = false;
  std::uint32_t arity = 1;  // for a value, how many components it has
  std::uint64_t index = 0;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  std::uint32_t first_child = 0;
  std::uint32_t child_count = 0;
};

// What a clause asks of one argument: to be `offset`, or to be `variable + offset`.
struct Pattern {
  bool is_literal = false;
  std::uint64_t offset = 0;

  bool matches(std::uint64_t value) const { return is_literal ? value == offset : value >= offset; }
  bool matches_all() const { return !is_literal && offset == 0; }
  bool operator==(const Pattern& other) const = default;
};

// One statement's share of a definition. A term `f` has the single clause `f(x1, ..., xk)`.
struct Clause {
  syntax::FlatTree<Node> tree;
  NodeId root = 0;
  syntax::Span statement;
  std::vector<Pattern> patterns;
  // One for each pattern, then those that the tree binds.
  std::vector<Type> variables;
  std::vector<DefinitionPtr> mentions;
  // Of its recursive calls: the longest step back, 0 if it has none, and the argument that takes it.
  std::uint32_t distance = 0;
  std::uint32_t position = 0;

  const Definition& mentioned_by(NodeId id) const { return *mentions[tree[id].index]; }
};

struct Body {
  // The first that matches applies, and one always does.
  std::vector<Clause> clauses;
  bool is_term = false;
  bool open = false;       // as for a Node; only in a .mgrf file
  bool from_mgrf = false;  // so its text may not be valid in a .pr file
  // In place of clauses, for the last result.
  std::optional<runtime::Value> known_value = {};
};

}  // namespace primrec::check
