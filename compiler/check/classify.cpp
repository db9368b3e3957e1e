#include "compiler/check/classify.h"

#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/types.h"
#include "compiler/syntax/refusal.h"

namespace primrec::check {
namespace {

using Tree = syntax::FlatTree<Node>;

bool is_positive_literal(const Node& node) { return node.kind == Kind::literal && node.index > 0; }

unsigned facts_of_power(const Node& base, const Node& exponent) {
  if (exponent.type == Type::nat || is_positive_literal(base)) return 0;
  if (exponent.type != Type::integer) return rests_on_domain;
  return is_exact(base.type) ? 0 : rests_on_divisor;
}

unsigned facts_of_builtin(const Tree& tree, NodeId id) {
  using enum Builtin;
  const Builtin builtin = tree[id].builtin;
  const Node& first = tree[tree.children(id).front()];
  const Node& last = tree[tree.children(id).back()];
  const auto when = [](bool condition, Fact fact) { return condition ? unsigned{fact} : 0; };
  if (is_comparison(builtin) || builtin == sign || builtin == floor || builtin == ceil)
    return when(!is_exact(first.type) || !is_exact(last.type), decides_reals);
  switch (builtin) {
    case search: return searches;
    case digit:
    case approx: return when(first.type == Type::rcn, searches);
    case limit: return rests_on_modulus;
    case series: return tree[id].child_count == 3 ? rests_on_modulus : may_be_refused;
    case algebraic: return rests_on_isolated_root | may_be_refused;
    case divide: return when(!is_exact(last.type), rests_on_divisor);
    case power: return facts_of_power(first, last);
    case sqrt:
    case root: return when(first.type != Type::nat, rests_on_domain);
    case log:
    case acosh: return when(!is_positive_literal(first), rests_on_domain);
    case tan: return when(!is_exact(first.type), rests_on_domain);
    case asin:
    case acos:
    case atanh: return rests_on_domain;
    default: return 0;
  }
}

// Those that do not come from its children.
unsigned own_facts(const Clause& clause, NodeId id) {
  switch (clause.tree[id].kind) {
    case Kind::constant:
    case Kind::named: return clause.mentioned_by(id).facts;
    case Kind::minimisation:
    case Kind::minimisation_on_last: return searches;
    case Kind::builtin: return facts_of_builtin(clause.tree, id);
    default: return 0;
  }
}

// The digits of an RCN and the outputs of a GCN may search: making the number does not run them.
unsigned facts_from_child(const Tree& tree, NodeId id, std::size_t position) {
  const Node& node = tree[id];
  const bool may_search = node.kind == Kind::builtin && ((node.builtin == Builtin::rcn && position == 1) ||
                                                         (node.builtin == Builtin::gcn && position == 0));
  return tree[tree.child(id, position)].facts & ~(may_search ? unsigned{searches} : 0);
}

// The node at or below `id` that brings the fact.
NodeId origin_of(const Clause& clause, NodeId id, Fact fact) {
  while ((own_facts(clause, id) & fact) == 0) {
    std::size_t position = 0;
    while ((facts_from_child(clause.tree, id, position) & fact) == 0) ++position;
    id = clause.tree.child(id, position);
  }
  return id;
}

bool is_mention(const Node& node) { return node.kind == Kind::named || node.kind == Kind::constant; }

// Follows the names from a node that searches down to the search itself.
syntax::Span search_behind(const Clause* clause, NodeId id) {
  while (is_mention(clause->tree[id])) {
    const std::vector<Clause>& clauses = clause->mentioned_by(id).body->clauses;
    clause = &*std::ranges::find_if(clauses,
                                    [](const Clause& c) { return (c.tree[c.root].facts & searches) != 0; });
    id = origin_of(*clause, clause->root, searches);
  }
  return clause->tree.span(id);
}

[[noreturn]] void refuse_search(const Clause& clause, NodeId id, Type type) {
  const NodeId origin = origin_of(clause, id, searches);
  std::vector<syntax::Note> notes;
  if (is_mention(clause.tree[origin]))
    notes.push_back({search_behind(&clause, origin), "the search is here"});
  notes.push_back({{},
                   "least(i < bound: c) searches up to a bound; only the digits of an rcn and the outputs of "
                   "a gcn may search without one"});
  syntax::refuse_with_notes(
      clause.tree.span(origin),
      fmt::format("{} is not primitive recursive, as it may search for ever, so it cannot go into {}",
                  syntax::quote(clause.tree.text(origin)),
                  type == Type::real ? "an SPRCN" : with_article(type)),
      std::move(notes));
}

[[noreturn]] void refuse_decision(const Clause& clause, NodeId id, std::string_view where) {
  const NodeId origin = origin_of(clause, id, decides_reals);
  syntax::refuse(
      clause.tree.span(origin),
      fmt::format("{} cannot always be decided for reals, so it is not allowed in {}",
                  syntax::quote(clause.tree.text(origin)), where),
      "it is allowed in a printed expression or an assertion; here, use approx(x, n), a rat near x");
}

bool makes_number(const Node& node) {
  return node.kind == Kind::builtin && binds(node.builtin) && !is_bounded_loop(node.builtin) &&
         !is_exact(node.type);
}

void classify_nodes(Clause& clause) {
  Tree& tree = clause.tree;
  for (NodeId id = 0; id < tree.size(); ++id) {
    unsigned facts = own_facts(clause, id);
    for (std::size_t position = 0; position < tree[id].child_count; ++position) {
      const NodeId child = tree.child(id, position);
      if (makes_number(tree[id]) && tree[child].kind == Kind::lambda &&
          (tree[child].facts & decides_reals) != 0)
        refuse_decision(clause, child, "the function that defines a number");
      facts |= facts_from_child(tree, id, position);
    }
    tree[id].facts = static_cast<std::uint8_t>(facts);
    if ((facts & searches) != 0 && !is_exact(tree[id].type)) refuse_search(clause, id, tree[id].type);
  }
}

}  // namespace

unsigned classify(std::span<Clause> clauses, Type result, bool is_printed) {
  unsigned all = 0;
  for (Clause& clause : clauses) {
    classify_nodes(clause);
    const unsigned facts = clause.tree[clause.root].facts;
    if ((facts & searches) != 0 && !is_exact(result)) refuse_search(clause, clause.root, result);
    if ((facts & decides_reals) != 0 && !is_printed) refuse_decision(clause, clause.root, "a definition");
    all |= facts;
  }
  return all;
}

}  // namespace primrec::check
