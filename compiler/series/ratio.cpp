#include "compiler/ir/build.h"
#include "compiler/series/formula.h"
#include "compiler/series/passes.h"
#include "runtime/series/kernels.h"
#include "runtime/series/sum.h"

namespace primrec::series {
namespace {

using ir::Expr;
using ir::Op;
using runtime::Context;
using runtime::series::Sum;
namespace kernels = runtime::kernels;

bool has_modulus(const Expr& series) { return &series.kernel() == &kernels::series_with_modulus; }
bool has_formula(const Expr& series) { return series.operands().size() > (has_modulus(series) ? 3 : 2); }

// Runs the runtime's own analysis, if the series has no parameters. Whatever that cannot finish is left to
// the run, which has the user's limits and reports errors in their order.
const char* why_unbounded(const Expr& series) {
  constexpr double seconds = 0.25;
  constexpr std::uint64_t max_memory = 1 << 24;
  const auto formula = series[0].is(Op::constant) ? constant_formula(series.operands().back()) : std::nullopt;
  if (!formula) return nullptr;
  runtime::Job job({.max_memory = max_memory, .timeout_seconds = seconds, .threads = 1});
  job.begin();
  Context context(job);
  Sum sum(series[0].value(), {}, *formula);
  try {
    return sum.why_unbounded(context);
  } catch (const runtime::Error&) {
    return nullptr;
  }
}

}  // namespace

bool is_series(const Expr& expr) {
  return expr.is(Op::kernel) && (has_modulus(expr) || &expr.kernel() == &kernels::series_without_modulus);
}

Expr derive_ratio(const Expr& series) {
  if (has_formula(series) || !series[1].is(Op::closure)) return series;
  const ir::Binder term = ir::open_binder(series[1]);
  std::vector<Expr> operands(series.operands().begin(), series.operands().end());
  operands.push_back(formula_of(term));
  Expr result = ir::with_operands(series, std::move(operands));
  if (has_modulus(series)) return result;
  if (const char* reason = why_unbounded(result))
    throw syntax::CompileError(term.origin.span, std::string(reason) + runtime::series::modulus_advice);
  return result;
}

}  // namespace primrec::series
