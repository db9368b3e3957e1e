#include "compiler/expand/workbench.h"

#include <stdexcept>

#include "compiler/expand/shorthand.h"
#include "compiler/ir/interpreter.h"
#include "compiler/lower/lower.h"

namespace primrec::expand {

Workbench::Workbench(runtime::Context& context, optimize::Optimizer& optimizer)
    : context_(context), optimizer_(optimizer) {
  constexpr const char* text =
#include "definitions_text.inc"
      ;
  const check::Checked checked = environment_.load(syntax::make_source("<built-ins>", text));
  if (!checked.ok()) throw std::logic_error(syntax::render(checked.diagnostics.front()));
}

Expr Workbench::call(std::string_view name, std::vector<Expr> arguments) {
  const check::DefinitionPtr definition = environment_.find(name);
  if (!definition) throw Refusal{"the operation " + std::string(name) + " has no definition as a term"};
  return ir::call(lower::lower(*definition), std::move(arguments));
}

Expr Workbench::optimized(const Expr& node) {
  const Expr closure = closure_of(node);
  return ir::instantiate(optimizer_.optimize(closure.function()), closure.operands()).front();
}

ir::Value Workbench::value_of(const Expr& closed) {
  return ir::interpret(context_, optimizer_.optimize(ir::function({}, {closed})), {});
}

Expr Workbench::folded(const Expr& exact) {
  return is_closed(exact) && !exact.is(Op::constant) ? constant(value_of(exact)) : exact;
}

Expr Workbench::unfolded(Expr number) {
  while (number.type() > Type::rational) {
    context_.poll();
    if (number.is(Op::global) || number.is(Op::call)) {
      number = ir::instantiate(number.function(), number.operands()).front();
    } else if (number.is(Op::choose) && is_closed(number[0])) {
      number = number[value_of(number[0]).is_zero() ? 2 : 1];
    } else {
      break;
    }
  }
  return number;
}

}  // namespace primrec::expand
