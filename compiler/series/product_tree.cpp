#include <algorithm>

#include "compiler/ir/build.h"
#include "compiler/series/formula.h"
#include "compiler/series/passes.h"
#include "compiler/series/products.h"
#include "runtime/exact/closure.h"
#include "runtime/series/kernels.h"

// A tree only repays itself when the state gets long, so these rules guess at growth. A wrong guess costs
// time and never changes a value.
namespace primrec::series {
namespace {

using ir::Expr;
using ir::Op;
namespace kernels = runtime::kernels;

// It also bounds the depth of the recursions here.
constexpr int budget = 1000;
// Measured: below these counts the loop is as fast.
constexpr std::int64_t least_rational_count = 256;
constexpr std::int64_t least_integer_count = 2048;

// Whether it looks confined to -1, 0 and 1.
bool is_unit_or_zero(Reader& reader, const Expr& expr) {
  if (!reader.spend()) return true;
  const Expr seen = reader.seen_through(expr);
  const auto holds = [&](std::size_t position) { return is_unit_or_zero(reader, seen[position]); };
  switch (seen.op()) {
    case Op::constant: return seen.is_constant(0) || seen.is_constant(1) || seen.is_constant(-1);
    case Op::less:
    case Op::equal:
    case Op::sign:
    case Op::bit:
    case Op::isprime: return true;
    case Op::choose: return holds(1) && holds(2);
    case Op::subtract:
    case Op::multiply: return holds(0) && holds(1);
    case Op::minimum: return holds(0) || holds(1);
    case Op::monus:
    case Op::absolute:
    case Op::power: return holds(0);
    case Op::remainder: return seen[1].is_constant(2);
    default: return false;
  }
}

bool is_growing_product(Reader& reader, const Expr& fold) {
  const Expr multiplier = multiplier_of(reader, ir::open_fold(fold));
  return multiplier && !is_unit_or_zero(reader, multiplier);
}

// Whether a sum of it over the index gets longer with each term.
bool lengthens_sum(Reader& reader, const Expr& expr, const Expr& index) {
  if (!reader.spend() || !ir::depends_on(expr, index)) return false;
  const Expr seen = reader.seen_through(expr);
  const auto holds = [&](std::size_t position) { return lengthens_sum(reader, seen[position], index); };
  const auto varies = [&](std::size_t position) { return ir::depends_on(seen[position], index); };
  const auto climbs = [&](std::size_t position) {
    return varies(position) && reader.is_affine(seen[position], index);
  };
  switch (seen.op()) {
    case Op::add:
    case Op::subtract:
    case Op::multiply: return holds(0) || holds(1);
    case Op::choose: return holds(1) || holds(2);
    case Op::divide: return varies(1) || holds(0);
    case Op::quotient: return holds(0);
    case Op::power:
      return varies(1) ? climbs(1) && !is_unit_or_zero(reader, seen[0]) : !seen.is_integer() || holds(0);
    case Op::factorial: return climbs(0);
    case Op::binomial: return climbs(1);
    case Op::component: return !seen.is_integer() || is_growing_product(reader, seen[0]);
    default: return false;
  }
}

// A coefficient compounds only on a cycle of states that feed one another.
bool lengthens_state(Reader& reader, const std::vector<AffineForm>& rows, const Expr& index) {
  const std::size_t n = rows.size();
  std::vector<unsigned> sources(n);
  for (std::size_t round = 0; round < n; ++round)
    for (std::size_t row = 0; row < n; ++row)
      for (std::size_t column = 0; column < n; ++column)
        if (!rows[row][column].is_constant(0)) sources[row] |= 1U << column | sources[column];
  for (std::size_t row = 0; row < n; ++row) {
    for (std::size_t column = 0; column <= n; ++column) {
      const Expr& entry = rows[row][column];
      const bool on_cycle = column < n && (sources[column] >> row & 1) != 0;
      if (on_cycle ? !is_unit_or_zero(reader, entry)
                   : !entry.is_integer() && lengthens_sum(reader, entry, index))
        return true;
    }
  }
  return false;
}

std::vector<Expr> sum_by_tree(const ir::Loop& loop, const Expr& addend) {
  const ir::Binder term{{loop.index}, addend, loop.origin};
  const Expr whole = ir::constant(loop.state[0].is_integer());
  return {ir::apply(kernels::finite_sum,
                    {loop.count, whole, ir::close_closure(term), formula_of(term), loop.start[0]},
                    loop.state[0].type())};
}

std::vector<Expr> recurrence_by_tree(const ir::Loop& loop, const std::vector<AffineForm>& rows) {
  std::int64_t whole = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) whole |= std::int64_t{loop.state[i].is_integer()} << i;
  std::vector<Expr> operands = {loop.count, ir::constant(whole), ir::constant(!loop.stop.is_constant(0)),
                                steps_closure(loop, rows)};
  operands.insert(operands.end(), loop.start.begin(), loop.start.end());
  const Expr states = ir::apply(kernels::linear_recurrence, std::move(operands));
  std::vector<Expr> results;
  for (std::int64_t i = 0; i < std::ssize(rows); ++i)
    results.push_back(ir::apply(kernels::element, {states, ir::constant(i)}, loop.state[i].type()));
  return results;
}

bool applies(const Expr& expr, const runtime::Kernel& kernel) {
  return expr.is(Op::kernel) && &expr.kernel() == &kernel;
}

}  // namespace

std::optional<std::vector<Expr>> product_tree(const Expr& fold) {
  const auto states = fold.function().parameters().subspan(1, ir::state_count(fold));
  if (fold.index() != 0 || states.empty() || states.size() > max_states || fold.has(ir::may_diverge) ||
      std::ranges::max(states) > ir::Type::rational)
    return std::nullopt;
  const std::int64_t least =
      std::ranges::max(states) == ir::Type::rational ? least_rational_count : least_integer_count;
  if (fold[0].is(Op::constant) && fold[0].value().is_small() && fold[0].value().small() < least)
    return std::nullopt;

  const ir::Loop loop = ir::open_fold(fold);
  Reader reader(budget);
  // The only early exit that a tree knows is that of a product at 0, and it may run a little past it.
  if (!loop.stop.is_constant(0) && (fold.function().has(ir::may_fail) || !multiplier_of(reader, loop)))
    return std::nullopt;
  const std::optional<std::vector<AffineForm>> steps = affine_steps(reader, loop);
  if (!steps) return std::nullopt;
  const std::vector<AffineForm>& rows = *steps;
  const bool is_sum = rows.size() == 1 && rows[0][0].is_constant(1);
  if (is_sum ? !lengthens_sum(reader, rows[0][1], loop.index) : !lengthens_state(reader, rows, loop.index))
    return std::nullopt;

  std::vector<Expr> results = is_sum ? sum_by_tree(loop, rows[0][1]) : recurrence_by_tree(loop, rows);
  const Expr is_short = ir::make(Op::less, {loop.count, ir::constant(least)});
  for (std::size_t i = 0; i < results.size(); ++i)
    results[i] = ir::choose(is_short, ir::component(fold, i), results[i]);
  return results;
}

Expr plain_form(const Expr& expr) {
  if (!expr.is(Op::choose) || !expr[1].is(Op::component)) return expr;
  const Expr& tree = expr[2];
  const bool is_tree = applies(tree, kernels::finite_sum) ||
                       (applies(tree, kernels::element) && applies(tree[0], kernels::linear_recurrence));
  return is_tree ? expr[1] : expr;
}

}  // namespace primrec::series
