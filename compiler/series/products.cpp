#include "compiler/series/products.h"

#include <algorithm>
#include <array>

#include "compiler/ir/build.h"
#include "runtime/series/kernels.h"

namespace primrec::series {
namespace {

using ir::Expr;
using ir::Op;

// A step makes a state this multiple of another.
struct Link {
  std::size_t source;
  Expr multiplier;
};

std::optional<Link> link_of(Reader& reader, const ir::Loop& loop, std::size_t state) {
  const auto form = reader.affine_form(loop.next[state], loop.state);
  if (!form || !form->back().is_constant(0)) return std::nullopt;
  std::optional<Link> link;
  for (std::size_t source = 0; source < loop.state.size(); ++source) {
    if ((*form)[source].is_constant(0)) continue;
    if (link) return std::nullopt;
    link = {source, (*form)[source]};
  }
  return link;
}

// Stopping once the only state is 0 changes no product.
bool runs_to_its_count(const ir::Loop& loop) {
  return loop.stop.is_constant(0) || (loop.state.size() == 1 && (loop.stop == ir::is_zero(loop.state[0]) ||
                                                                 loop.stop == ir::is_zero(loop.next[0])));
}

Expr product_of(const Expr& count, const Expr& index, const Expr& factor) {
  const Expr state = ir::fresh_variable(ir::Type::rational);
  return ir::component(ir::close({.count = count,
                                  .index = index,
                                  .state = {state},
                                  .start = {ir::constant(1)},
                                  .next = {state * factor},
                                  .stop = {},
                                  .origin = {}}),
                       0);
}

// state * (n - i) // (i + 1) never rounds, since i! divides the product of any i consecutive integers.
Expr as_binomial_steps(Reader& reader, const ir::Loop& loop) {
  const Expr multiplier = rounded_multiplier_of(reader, loop);
  const auto line = [&](const Expr& expr) { return reader.affine_form(expr, {&loop.index, 1}); };
  if (!multiplier || line(multiplier[1]) != AffineForm(2, ir::constant(1))) return {};
  const Expr& factor = multiplier[0];
  const auto steps = line(factor.is(Op::monus) ? factor[0] - factor[1] : factor);
  if (!steps || !(steps->front().is_constant(-1) || (steps->front().is_constant(1) && !factor.is(Op::monus))))
    return {};
  return loop.start[0] * product_of(loop.count, loop.index, multiplier);
}

// A loop in which each state comes from one other, followed backwards from the end.
class Chain {
 public:
  Chain(const ir::Loop& loop, std::vector<Link> links) : loop_(loop), links_(std::move(links)) {}

  // The state after `count` steps.
  Expr value(std::size_t state, const Expr& count) const {
    const std::int64_t period = period_of(state);
    if (period == 0) {
      const Expr last = count - ir::constant(1);
      return ir::choose(ir::make(Op::less, {ir::constant(0), count}),
                        multiplier(state, last) * value(links_[state].source, last), loop_.start[state]);
    }
    const Expr steps = ir::make(Op::maximum, {count, ir::constant(0)});
    const Expr residue = ir::make(Op::remainder, {steps, ir::constant(period)});
    const Expr rounds = ir::make(Op::quotient, {steps, ir::constant(period)});
    Expr result;
    for (std::int64_t first = 0; first < period; ++first) {
      const Expr round = ir::fresh_variable(ir::Type::nat);
      const Expr each_round =
          back_from(state, ir::constant(period) * round + ir::constant(first), period).multiplier;
      const Link head = back_from(state, ir::constant(0), first);
      const Expr own = loop_.start[head.source] * head.multiplier * product_of(rounds, round, each_round);
      result = result ? ir::choose(ir::make(Op::equal, {residue, ir::constant(first)}), own, result) : own;
    }
    return result;
  }

 private:
  // The steps after which the state comes from itself, or 0 if it never does.
  std::int64_t period_of(std::size_t state) const {
    std::size_t source = state;
    for (std::int64_t steps = 1; steps <= std::ssize(links_); ++steps)
      if ((source = links_[source].source) == state) return steps;
    return 0;
  }

  Expr multiplier(std::size_t state, const Expr& index) const {
    ir::Substitution at = {{loop_.index, index}};
    return ir::substitute(links_[state].multiplier, at);
  }

  // The steps from index `first` on, as one link.
  Link back_from(std::size_t state, const Expr& first, std::int64_t steps) const {
    Link whole{state, ir::constant(1)};
    while (steps-- > 0)
      whole = {links_[whole.source].source,
               whole.multiplier * multiplier(whole.source, first + ir::constant(steps))};
    return whole;
  }

  const ir::Loop& loop_;
  std::vector<Link> links_;
};

}  // namespace

Expr multiplier_of(Reader& reader, const ir::Loop& loop) {
  const auto link =
      loop.state.size() == 1 && runs_to_its_count(loop) ? link_of(reader, loop, 0) : std::nullopt;
  return link ? link->multiplier : Expr();
}

// The optimiser may have moved a multiple of the state out of the quotient.
Expr rounded_multiplier_of(Reader& reader, const ir::Loop& loop) {
  if (loop.state.size() != 1 || !runs_to_its_count(loop)) return {};
  const Expr next = reader.seen_through(loop.next[0]);
  const auto found = std::ranges::find(next.operands(), Op::quotient, &Expr::op);
  const Expr quotient = next.is(Op::quotient) || found == next.operands().end() ? next : *found;
  if (!quotient.is(Op::quotient) || !quotient[0].is_integer() || !next.is_integer() ||
      ir::depends_on(quotient[1], loop.state[0]))
    return {};
  ir::Substitution named = {{quotient, ir::fresh_variable(ir::Type::integer)}};
  const std::array variables = {loop.state[0], named.at(quotient)};
  const auto outside = reader.affine_form(ir::substitute(next, named), variables);
  const auto inside = reader.affine_form(quotient[0], loop.state);
  if (!outside || !inside || !(*outside)[1].is_constant(1) || !outside->back().is_constant(0) ||
      !inside->back().is_constant(0))
    return {};

  Expr factor = inside->front();
  if (!outside->front().is_constant(0)) factor = factor + outside->front() * quotient[1];
  return ir::make(Op::divide, {factor, quotient[1]});
}

std::optional<std::vector<AffineForm>> affine_steps(Reader& reader, const ir::Loop& loop) {
  std::vector<AffineForm> rows;
  for (const Expr& next : loop.next) {
    auto row = reader.affine_form(next, loop.state);
    if (!row) return std::nullopt;
    rows.push_back(std::move(*row));
  }
  return rows;
}

Expr steps_closure(const ir::Loop& loop, const std::vector<AffineForm>& rows) {
  std::vector<Expr> entries;
  for (const AffineForm& row : rows) entries.insert(entries.end(), row.begin(), row.end());
  return ir::close_closure(
      {{loop.index}, ir::apply(runtime::kernels::tuple, std::move(entries)), loop.origin});
}

Expr as_products(Reader& reader, const ir::Loop& loop, std::size_t state) {
  const std::size_t states = loop.state.size();
  if (states > max_states || !runs_to_its_count(loop)) return {};
  if (states == 1) return as_binomial_steps(reader, loop);
  // Only the states that this one comes from matter.
  std::vector<Link> links(states);
  for (std::size_t next = state; !links[next].multiplier; next = links[next].source) {
    auto link = link_of(reader, loop, next);
    if (!link) return {};
    links[next] = std::move(*link);
  }
  return Chain(loop, std::move(links)).value(state, loop.count);
}

}  // namespace primrec::series
