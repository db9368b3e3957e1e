#include "compiler/lower/equations.h"

#include <algorithm>

#include "compiler/lower/clause_lowering.h"

namespace primrec::lower {
namespace {

using check::Clause;
using check::Pattern;
using ir::Expr;
using ir::Op;

// `base + offset`, or just the offset if the base is null. In this form many patterns need no test.
struct Argument {
  Expr base;
  std::uint64_t offset = 0;

  bool always_matches(const Pattern& pattern) const {
    return pattern.matches(offset) && !(base && pattern.is_literal);
  }
  bool may_match(const Pattern& pattern) const {
    return pattern.matches(offset) || (base && pattern.offset > offset);
  }
  Expr test(const Pattern& pattern) const {
    const std::uint64_t gap = pattern.offset - offset;
    return pattern.is_literal ? ir::make(Op::equal, {base, natural(gap)})
                              : ir::make(Op::less, {natural(gap - 1), base});
  }
  // The pattern's variable, if it matches.
  Expr rest(const Pattern& pattern) const {
    if (pattern.is_literal) return {};
    if (!base) return natural(offset - pattern.offset);
    if (offset < pattern.offset) return ir::make(Op::monus, {base, natural(pattern.offset - offset)});
    return offset == pattern.offset ? base : base + natural(offset - pattern.offset);
  }
};

// The value by the first clause that matches.
Expr select(const check::Definition& definition, const std::vector<Argument>& arguments,
            std::span<const Expr> earlier) {
  std::vector<std::pair<Expr, Expr>> cases;
  for (const Clause& clause : definition.body->clauses) {
    if (!std::ranges::equal(arguments, clause.patterns, &Argument::may_match)) continue;
    Expr condition;
    Exprs variables;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      variables.push_back(arguments[i].rest(clause.patterns[i]));
      if (arguments[i].always_matches(clause.patterns[i])) continue;
      const Expr test = arguments[i].test(clause.patterns[i]);
      condition = condition ? ir::choose(condition, test, natural(0)) : test;
    }
    cases.emplace_back(condition,
                       ClauseLowering(definition, clause, std::move(variables), earlier).value(clause.root));
    if (!condition) break;
  }
  // The clauses cover every case, so the last needs no test.
  Expr result = cases.back().second;
  for (auto other = cases.rbegin() + 1; other != cases.rend(); ++other)
    result = ir::choose(other->first, other->second, result);
  return result;
}

// The state holds the last `distance` values. The loop stops at the one asked for, as later ones may fail.
Expr recurse(const check::Definition& definition, std::vector<Argument> arguments, const Clause& furthest) {
  Argument& argument = arguments[furthest.position];
  const Expr n = argument.base;
  const std::uint32_t distance = furthest.distance;
  ir::Loop loop;
  loop.origin = {definition.name, furthest.statement};
  loop.count = distance == 1 ? n : ir::make(Op::monus, {n, natural(distance - 1)});
  loop.index = ir::fresh_variable(ir::Type::nat);
  for (std::uint32_t i = 0; i < distance; ++i) {
    argument = {{}, i};
    loop.start.push_back(select(definition, arguments, loop.start));
    loop.state.push_back(ir::fresh_variable(ir_type(definition.type)));
  }
  argument = {loop.index, distance};
  loop.next.assign(loop.state.begin() + 1, loop.state.end());
  loop.next.push_back(select(definition, arguments, loop.state));

  Expr result = ir::component(ir::close(loop), distance - 1);
  for (std::uint32_t i = distance - 1; i-- > 0;)
    result = ir::choose(ir::make(Op::equal, {n, natural(i)}), loop.start[i], result);
  return result;
}

}  // namespace

Expr lower_clauses(const check::Definition& definition, const std::vector<Expr>& parameters) {
  std::vector<Argument> arguments;
  arguments.reserve(parameters.size());
  for (const Expr& parameter : parameters) arguments.push_back({parameter});
  const Clause& furthest = *std::ranges::max_element(definition.body->clauses, {}, &Clause::distance);
  return furthest.distance == 0 ? select(definition, arguments, {})
                                : recurse(definition, std::move(arguments), furthest);
}

}  // namespace primrec::lower
