#include "compiler/ir/loop.h"

#include <algorithm>
#include <unordered_set>

#include "compiler/ir/build.h"

namespace primrec::ir {
namespace {

struct Closed {
  Function body;
  std::vector<Expr> captures;
};

// Turns `bound` into the first parameters, and each outermost node that `is_capture` into a further one.
Closed abstract(std::span<const Expr> bound, std::span<const Expr> roots, const Origin& origin,
                FunctionRef<bool(const Expr&)> is_capture) {
  std::vector<Type> types;
  Substitution replacements;
  const auto add_parameter = [&](const Expr& node) {
    replacements.emplace(node, parameter(types.size(), node.type()));
    types.push_back(node.type());
  };
  for (const Expr& variable : bound) add_parameter(variable);

  std::vector<Expr> captures;
  std::unordered_set<Expr> seen(bound.begin(), bound.end());
  std::vector<Expr> pending(roots.rbegin(), roots.rend());
  while (!pending.empty()) {
    const Expr node = std::move(pending.back());
    pending.pop_back();
    if (!seen.insert(node).second) continue;
    if (is_capture(node)) {
      add_parameter(node);
      captures.push_back(node);
    } else {
      pending.insert(pending.end(), node.operands().rbegin(), node.operands().rend());
    }
  }
  std::vector<Expr> results;
  for (const Expr& root : roots) results.push_back(substitute(root, replacements));
  return {function(std::move(types), std::move(results), origin), std::move(captures)};
}

Closed abstract_invariants(std::span<const Expr> bound, std::span<const Expr> roots, const Origin& origin) {
  std::uint64_t mask = 0;
  for (const Expr& variable : bound) mask |= variable.variable_mask();
  std::unordered_map<Expr, bool> varies;
  for (const Expr& variable : bound) varies.emplace(variable, true);
  const auto known_to_vary = [&](const Expr& node) {
    return (node.variable_mask() & mask) != 0 && varies.at(node);
  };

  std::vector<std::pair<const Expr*, bool>> pending;
  for (const Expr& root : roots) pending.emplace_back(&root, false);
  while (!pending.empty()) {
    const auto [node, operands_done] = pending.back();
    pending.pop_back();
    if (operands_done) {
      varies.emplace(*node, std::ranges::any_of(node->operands(), known_to_vary));
    } else if ((node->variable_mask() & mask) != 0 && !varies.contains(*node)) {
      pending.emplace_back(node, true);
      for (const Expr& operand : node->operands()) pending.emplace_back(&operand, false);
    }
  }
  return abstract(bound, roots, origin,
                  [&](const Expr& node) { return !node.is(Op::constant) && !known_to_vary(node); });
}

// Fresh variables for the parameters that `captures` does not supply, then the captures.
std::vector<Expr> open_parameters(const Function& body, std::span<const Expr> captures) {
  std::vector<Expr> arguments;
  for (const Type type : body.parameters().first(body.parameters().size() - captures.size()))
    arguments.push_back(fresh_variable(type));
  arguments.insert(arguments.end(), captures.begin(), captures.end());
  return arguments;
}

}  // namespace

Expr close(const Loop& loop) {
  std::vector<Expr> bound = {loop.index};
  bound.insert(bound.end(), loop.state.begin(), loop.state.end());
  std::vector<Expr> roots = {loop.stop ? loop.stop : constant(0)};
  roots.insert(roots.end(), loop.next.begin(), loop.next.end());
  const auto [body, captures] = abstract_invariants(bound, roots, loop.origin);

  std::vector<Expr> operands = {loop.count};
  operands.insert(operands.end(), loop.start.begin(), loop.start.end());
  operands.insert(operands.end(), captures.begin(), captures.end());
  return over_function(Op::fold, body, std::move(operands), loop.method);
}

Loop open_fold(const Expr& fold) {
  const std::size_t states = state_count(fold);
  const std::vector<Expr> arguments = open_parameters(fold.function(), fold.operands().subspan(1 + states));
  const std::vector<Expr> results = instantiate(fold.function(), arguments);
  const auto state = std::span(arguments).subspan(1, states), start = fold.operands().subspan(1, states);
  return {.count = fold[0],
          .index = arguments[0],
          .state = {state.begin(), state.end()},
          .start = {start.begin(), start.end()},
          .next = {results.begin() + 1, results.end()},
          .stop = results[0],
          .method = fold.index(),
          .origin = fold.function().origin()};
}

Expr least(const Expr& count, const Expr& index, const Expr& condition, const Origin& origin) {
  const Expr found = fresh_variable(Type::nat);
  return component(close({.count = count,
                          .index = index,
                          .state = {found},
                          .start = {count},
                          .next = {choose(condition, index, found)},
                          .stop = condition,
                          .origin = origin}),
                   0);
}

Expr close_search(const Binder& binder) {
  auto [body, captures] = abstract_invariants(binder.variables, {&binder.body, 1}, binder.origin);
  return over_function(Op::search, body, std::move(captures));
}

Expr close_closure(const Binder& binder) {
  auto [body, captures] = abstract(binder.variables, {&binder.body, 1}, binder.origin, [](const Expr& node) {
    return node.is(Op::parameter) || node.is(Op::variable);
  });
  return over_function(Op::closure, body, std::move(captures));
}

Binder open_binder(const Expr& search_or_closure) {
  const Function& body = search_or_closure.function();
  std::vector<Expr> arguments = open_parameters(body, search_or_closure.operands());
  Expr result = instantiate(body, arguments).front();
  arguments.resize(arguments.size() - search_or_closure.operands().size());
  return {std::move(arguments), std::move(result), body.origin()};
}

}  // namespace primrec::ir
