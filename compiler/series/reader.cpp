#include "compiler/series/reader.h"

#include <algorithm>

#include "compiler/ir/build.h"
#include "compiler/series/passes.h"
#include "runtime/support/stack.h"

namespace primrec::series {
namespace {

using ir::Expr;
using ir::Op;

bool is_small_constant(const Expr& expr) { return expr.is(Op::constant) && expr.value().is_small(); }

Expr sum_of(Op op, const Expr& a, const Expr& b) {
  if (b.is_constant(0)) return a;
  if (a.is_constant(0) && op == Op::add) return b;
  if (!is_small_constant(a) || !is_small_constant(b)) return ir::make(op, {a, b});
  return ir::constant(a.value().small() + (op == Op::add ? b.value().small() : -b.value().small()));
}

// A zero coefficient stays 0. The others still evaluate the factor, and so fail if it does.
Expr scaled(Op op, const Expr& coefficient, const Expr& factor) {
  if (coefficient.is_constant(0)) return coefficient;
  return op == Op::multiply && coefficient.is_constant(1) ? factor : ir::make(op, {coefficient, factor});
}

bool depends_on_any(const Expr& expr, std::span<const Expr> variables) {
  return std::ranges::any_of(variables, [&](const Expr& variable) { return ir::depends_on(expr, variable); });
}

}  // namespace

Expr Reader::seen_through(Expr expr) {
  for (expr = plain_form(expr); expr.is(Op::call) && budget_ > 0; expr = plain_form(expr)) {
    const std::uint64_t size = expr.function().size();
    if (size > static_cast<std::uint64_t>(budget_)) break;
    budget_ -= static_cast<int>(size / 4 + 1);
    expr = ir::instantiate(expr.function(), expr.operands()).front();
  }
  return expr;
}

std::optional<AffineForm> Reader::affine_form(const Expr& expr, std::span<const Expr> variables) {
  Forms known;
  return form_of(expr, variables, known);
}

std::optional<AffineForm> Reader::form_of(const Expr& expr, std::span<const Expr> variables, Forms& known) {
  if (const auto found = known.find(expr); found != known.end()) return found->second;
  if (!spend()) return std::nullopt;
  const Expr node = depends_on_any(expr, variables) ? seen_through(expr) : expr;
  std::optional<AffineForm> form = AffineForm(variables.size() + 1, ir::constant(0));
  if (const auto variable = std::ranges::find(variables, node); variable != variables.end()) {
    (*form)[variable - variables.begin()] = ir::constant(1);
  } else if (!depends_on_any(node, variables)) {
    form->back() = node;
  } else {
    form = with_stack([&] { return combine(node, variables, known); });
  }
  return known.emplace(expr, std::move(form)).first->second;
}

std::optional<AffineForm> Reader::combine(const Expr& expr, std::span<const Expr> variables, Forms& known) {
  const Op op = expr.op();
  if (op == Op::multiply || op == Op::divide) {
    const std::size_t fixed = op == Op::multiply && depends_on_any(expr[1], variables) ? 0 : 1;
    if (depends_on_any(expr[fixed], variables)) return std::nullopt;
    auto form = form_of(expr[1 - fixed], variables, known);
    if (form)
      for (Expr& coefficient : *form) coefficient = scaled(op, coefficient, expr[fixed]);
    return form;
  }

  const bool chooses = op == Op::choose && !depends_on_any(expr[0], variables);
  if (!chooses && op != Op::add && op != Op::subtract) return std::nullopt;
  auto first = form_of(expr[chooses ? 1 : 0], variables, known);
  const auto second = first ? form_of(expr[chooses ? 2 : 1], variables, known) : std::nullopt;
  if (!second) return std::nullopt;
  for (std::size_t i = 0; i < first->size(); ++i) {
    Expr& a = (*first)[i];
    const Expr& b = (*second)[i];
    a = !chooses ? sum_of(op, a, b) : a == b ? a : ir::choose(expr[0], a, b);
  }
  return first;
}

}  // namespace primrec::series
