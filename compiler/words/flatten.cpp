#include "compiler/words/flatten.h"

#include <fmt/core.h>

#include "compiler/check/body.h"
#include "compiler/check/environment.h"
#include "compiler/syntax/refusal.h"
#include "runtime/support/error.h"

namespace primrec::words {
namespace {

using check::Clause;
using check::NodeId;

struct Occurrence {
  const Clause* clause;
  NodeId id;
  std::uint32_t arity;

  const check::Node& node() const { return clause->tree[id]; }
};

std::optional<Occurrence> term_of(const check::Definition& function, std::uint32_t arity) {
  if (!function.body->is_term) return {};
  const Clause& clause = function.body->clauses.front();
  return Occurrence{&clause, clause.tree.child(clause.root, 0), arity};
}

std::optional<Symbol> symbol_of(const Occurrence& term) {
  const check::Node& node = term.node();
  switch (node.kind) {
    case check::Kind::zero: return Symbol{Symbol::Kind::zero, term.arity};
    case check::Kind::successor: return Symbol{Symbol::Kind::successor, term.arity};
    case check::Kind::projection:
      return Symbol{Symbol::Kind::projection, term.arity, static_cast<std::uint32_t>(node.index + 1)};
    case check::Kind::composition: return Symbol{Symbol::Kind::composition, term.arity, node.child_count - 1};
    case check::Kind::recursion: return Symbol{Symbol::Kind::recursion, term.arity};
    case check::Kind::minimisation: return Symbol{Symbol::Kind::minimisation, term.arity};
    default: return {};
  }
}

std::optional<Term> flatten(const Occurrence& root) {
  if (root.node().open ? root.node().arity > root.arity : root.node().arity != root.arity) return {};
  Term term;
  std::vector<Occurrence> pending = {root};
  while (!pending.empty()) {
    std::optional<Occurrence> next = pending.back();
    pending.pop_back();
    while (next && next->node().kind == check::Kind::named)
      next = term_of(next->clause->mentioned_by(next->id), next->arity);
    const std::optional<Symbol> symbol = next ? symbol_of(*next) : std::nullopt;
    if (!symbol) return {};
    if (term.size() == most_nodes)
      throw runtime::Error(runtime::Failure::memory,
                           fmt::format("with its names written out, the term has over {} nodes", most_nodes));
    term.push_back(*symbol);
    for (std::uint32_t part = symbol->part_count(); part-- > 0;)
      pending.push_back(
          {next->clause, next->clause->tree.child(next->id, part), symbol->arity_of_part(part)});
  }
  return term;
}

// The text is checked alone, so places in it have to be moved back into the whole.
[[noreturn]] void refuse_within(const syntax::Span& text, syntax::Diagnostic diagnostic) {
  const auto move = [&](syntax::Span& place) {
    if (place.source) place = {text.source, text.begin + place.begin, text.begin + place.end};
  };
  move(diagnostic.span);
  for (syntax::Note& note : diagnostic.notes) move(note.span);
  throw syntax::Refusal(std::move(diagnostic));
}

}  // namespace

std::optional<Term> flatten(const check::Definition& function, std::uint32_t arity) {
  const std::optional<Occurrence> root = term_of(function, arity);
  return root ? flatten(*root) : std::nullopt;
}

std::optional<Term> flatten_digits(const check::Definition& number) {
  if (number.is_function || number.body->clauses.empty()) return {};
  const Clause* clause = &number.body->clauses.front();
  while (clause->tree[clause->root].kind == check::Kind::constant) {
    const std::vector<Clause>& named = clause->mentioned_by(clause->root).body->clauses;
    if (named.empty()) return {};
    clause = &named.front();
  }
  const auto& tree = clause->tree;
  const check::Node& form = tree[clause->root];
  if (form.kind != check::Kind::builtin ||
      (form.builtin != check::Builtin::prcn && form.builtin != check::Builtin::sprcn))
    return {};
  const NodeId digit = tree.child(tree.child(clause->root, 1), 0);
  if (tree[digit].kind != check::Kind::call || tree[digit].child_count != 2 ||
      tree[tree.child(digit, 1)].kind != check::Kind::variable)
    return {};
  return flatten({clause, tree.child(digit, 0), 1});
}

Term read_term(const syntax::Span& text, std::uint32_t arity, bool may_search) {
  const std::string_view letters = syntax::text_of(text);
  const std::string_view alphabet = may_search ? "ZSPCRM0123456789(), \t" : "ZSPCR0123456789(), \t";
  if (const std::size_t stray = letters.find_first_not_of(alphabet); stray != std::string_view::npos) {
    const auto at = static_cast<std::uint32_t>(text.begin + stray);
    syntax::refuse({text.source, at, at},
                   may_search ? "a general recursive term is made of Z, S, P, C, R and M alone"
                              : "a primitive recursive term is made of Z, S, P, C and R alone");
  }
  const check::Checked checked = check::Environment().expression(syntax::make_source({}, letters));
  if (!checked.ok()) refuse_within(text, checked.diagnostics.front());
  std::optional<Term> term = flatten(*checked.statements.front().value, arity);
  if (!term) syntax::refuse(text, fmt::format("expected a term of arity {}", arity));
  return std::move(*term);
}

}  // namespace primrec::words
