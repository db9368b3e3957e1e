#include "compiler/expand/translator.h"

#include "compiler/expand/shorthand.h"
#include "compiler/lower/turns.h"
#include "runtime/support/stack.h"

namespace primrec::expand {

ir::Function Translator::function(const ir::Function& original) {
  if (const auto found = functions_.find(original); found != functions_.end()) return found->second;
  std::vector<Type> parameters;
  for (const Type type : original.parameters()) parameters.push_back(representation(type));
  // A function with no such parameter passes on a dummy: its result cannot depend on it.
  Scope scope = {takes_extra(original) ? ir::parameter(parameters.size(), Type::nat) : constant(0)};
  if (takes_extra(original)) parameters.push_back(Type::nat);
  Scope* outer = std::exchange(scope_, &scope);
  const Expr result = translate(original.result());
  scope_ = outer;
  return functions_[original] = ir::function(std::move(parameters), {result}, original.origin());
}

Expr Translator::translate(const Expr& node) {
  if (const auto found = scope_->nodes.find(node); found != scope_->nodes.end()) return found->second;
  workbench_.context().poll();
  Expr result = with_stack([&] { return translate_once(node); });
  return scope_->nodes[node] = std::move(result);
}

Expr Translator::translate_once(const Expr& node) {
  if (Expr replaced = replacement(node)) return replaced;
  switch (node.op()) {
    case Op::parameter: return ir::parameter(node.index(), representation(node.type()));
    case Op::choose:
      return choice(translate(node[0]), translate(node[1], node.type()), translate(node[2], node.type()));
    case Op::after:
      if (lower::has_place(node)) return translate(node[1]);
      return make(Op::after, {node[0].is(Op::fold) ? final_states(node[0]).front() : translate(node[0]),
                              translate(node[1])});
    case Op::call:
    case Op::global: return translate_call(node);
    case Op::component: return final_states(node[0])[node.index()];
    case Op::search: {
      const ir::Binder search = ir::open_binder(node);
      const Expr index = bind(search.variables[0]);
      return ir::close_search({{index}, translate(search.body), search.origin});
    }
    default: return operation(node);
  }
}

Expr Translator::translate_call(const Expr& node) {
  std::vector<Expr> arguments;
  for (const Expr& argument : node.operands())
    arguments.push_back(translate(argument, node.function().parameters()[arguments.size()]));
  if (takes_extra(node.function())) arguments.push_back(extra());
  return ir::call(function(node.function()), std::move(arguments));
}

Expr Translator::bind(const Expr& variable) {
  return scope_->nodes[variable] = ir::fresh_variable(representation(variable.type()));
}

const std::vector<Expr>& Translator::final_states(const Expr& node) {
  if (const auto found = scope_->folds.find(node); found != scope_->folds.end()) return found->second;
  ir::Loop loop = prepare(ir::open_fold(node));
  const bool may_be_negative = loop.count.type() != Type::nat;
  loop.count = translate(may_be_negative ? make(Op::monus, {loop.count, constant(0)}) : loop.count);
  loop.index = bind(loop.index);
  const std::vector<Expr> state = loop.state;
  for (Expr& variable : loop.state) variable = bind(variable);
  for (std::size_t position = 0; position < state.size(); ++position) {
    loop.start[position] = translate(loop.start[position], state[position].type());
    loop.next[position] = translate(loop.next[position], state[position].type());
  }
  loop.stop = translate(loop.stop);
  std::vector<Expr> results = fold(loop);
  return scope_->folds[node] = std::move(results);
}

Expr Translator::unchanged(const Expr& node) {
  std::vector<Expr> operands;
  for (const Expr& operand : node.operands()) operands.push_back(translate(operand));
  return ir::with_operands(node, std::move(operands));
}

Expr Translator::choice(const Expr& condition, const Expr& then, const Expr& otherwise) {
  return ir::choose(condition, then, otherwise);
}

std::vector<Expr> Translator::fold(const ir::Loop& loop) {
  const Expr closed = ir::close(loop);
  std::vector<Expr> results;
  for (std::size_t position = 0; position < loop.state.size(); ++position)
    results.push_back(ir::component(closed, position));
  return results;
}

}  // namespace primrec::expand
