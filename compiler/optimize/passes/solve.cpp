#include <algorithm>
#include <unordered_set>

#include "compiler/optimize/loops/effects.h"
#include "compiler/optimize/loops/ladder.h"
#include "compiler/optimize/method.h"
#include "compiler/optimize/passes/passes.h"
#include "compiler/optimize/passes/traversal.h"
#include "compiler/optimize/passes/witness.h"
#include "compiler/optimize/simplify/cases.h"

namespace primrec::optimize {
namespace {

constexpr std::int64_t fuel_for_a_loop = 240'000;
constexpr std::int64_t fuel_for_a_function = 30'000;
constexpr std::int64_t largest_inlined = 1000;
constexpr std::int64_t work_of_a_node = 16;
constexpr std::int64_t largest_quick_argument = 1000;

bool is_constant(const Expr& expr) { return expr.is(Op::constant); }

bool has_quick_arguments(const Expr& call) {
  return std::all_of(call.operands().begin(), call.operands().end(), [](const Expr& argument) {
    return is_constant(argument) &&
           number_of(argument)->within(-largest_quick_argument, largest_quick_argument);
  });
}

// The arguments, with 0 for each integer that the callee ignores and whose evaluation is sure to end well.
Exprs live_arguments(const ir::Function& callee, std::span<const Expr> arguments, std::size_t& live_count) {
  std::vector<bool> used(arguments.size());
  for (const Expr& node : ir::post_order(callee.results()))
    if (node.is(Op::parameter)) used[node.index()] = true;
  live_count = std::count(used.begin(), used.end(), true);
  Exprs live;
  for (std::size_t i = 0; i < arguments.size(); ++i)
    live.push_back(used[i] || !is_pure_integer(arguments[i]) ? arguments[i] : Operand(0));
  return live;
}

// Whether a loop may be easier with these arguments than with any.
bool are_special(const ir::Function& callee, std::span<const Expr> arguments) {
  std::unordered_set<Expr> seen;
  for (const Expr& node : ir::post_order(callee.results()))
    if (node.is(Op::parameter)) {
      const Expr& argument = arguments[node.index()];
      if (!argument.is(Op::parameter) && !argument.is(Op::variable)) return true;
      if (!seen.insert(argument).second) return true;
    }
  return false;
}

bool has_plain_loop(const ir::Function& function) {
  return static_cast<bool>(find_node(function.results(), [](const Expr& node) {
    return node.is(Op::search) || (node.is(Op::fold) && method_of(node) != Method::bisection);
  }));
}

// A caller may take apart a result that packs several states, or need no more of it than whether it is prime.
bool repays_opening(const ir::Function& function) {
  const Exprs nodes = ir::post_order(function.results());
  return std::any_of(nodes.begin(), nodes.end(), [](const Expr& node) {
    const auto is_state = [](const Expr& part) { return part.is(Op::component); };
    return node.is(Op::isprime) ||
           (node.is(Op::add) && is_state(node[0]) && is_state(node[1]) && node[0][0] == node[1][0]);
  });
}

// Code that keeps cutting numbers into fields, or is simply long, gains little from proofs, and they are slow
// on it.
std::int64_t fuel_for(std::span<const Expr> roots, std::int64_t ample) {
  constexpr std::size_t most_nodes = 150;
  constexpr std::ptrdiff_t most_cuts = 2;
  const Exprs nodes = ir::post_order(roots);
  const std::ptrdiff_t cuts = std::count_if(nodes.begin(), nodes.end(), [](const Expr& node) {
    return (node.is(Op::quotient) || node.is(Op::remainder)) && node[1].is(Op::power);
  });
  return nodes.size() > most_nodes || cuts > most_cuts ? ample / 24 : ample;
}

// Moves the constant captures into the body. The others are still evaluated once, outside.
Expr with_constants_inside(const Expr& closure) {
  Exprs names;
  Exprs captures;
  const Expr named = map_operands(closure, [&](const Expr& capture) {
    if (is_constant(capture)) return capture;
    captures.push_back(capture);
    return names.emplace_back(ir::fresh_variable(capture.type()));
  });
  return replace(ir::close_closure(ir::open_binder(named)), names, captures);
}

class Solver : public Traversal {
 public:
  Solver(const ir::Function& function, Pass solved, Budget& budget)
      : is_statement_(function.parameters().empty()), solved_(solved), budget_(budget) {}

  Expr run(const Expr& result) {
    const Expr visited = visit(result);
    budget_.spend(static_cast<std::int64_t>(visited.size() < largest_inlined ? visited.size() : 0) *
                  work_of_a_node);
    return fuelled(fuel_for({&visited, 1}, fuel_for_a_function), [&] { return polish(visited); });
  }

 private:
  template <class Work>
  std::invoke_result_t<Work&> fuelled(std::int64_t wanted, Work&& work) {
    const std::int64_t granted = budget_.grant(wanted);
    simplifier_.exchange_fuel(granted);
    auto result = work();
    budget_.spend(granted - simplifier_.exchange_fuel(0));
    return result;
  }

  Expr polish(const Expr& expr) {
    const Expr tidied = tidy(simplifier_, expr);
    if (!tidied.has(ir::has_loop)) return tidied;
    const Expr shortened = stop_at_witnesses(simplifier_, tidied, solved_);
    return shortened == tidied ? tidied : tidy(simplifier_, shortened);
  }

  Expr rewrite_node(const Expr& node) override {
    if (node.is(Op::call)) return rewrite_call(node);
    if (node.is(Op::closure)) return rewrite_closure(node);
    if (!node.is(Op::global)) return node;
    const ir::Function definition = solved_(node.function());
    return is_constant(definition.result()) ? definition.result() : with_callee(node, definition);
  }

  Exprs rewrite_fold(const ir::Loop& visited) override {
    return fuelled(fuel_for(visited.next, fuel_for_a_loop), [&] {
      ir::Loop loop = visited;
      const bool is_least = as_least(loop).has_value();
      if (loop.stop.has(ir::has_loop)) loop.stop = polish(loop.stop);
      for (Expr& next : loop.next)
        if (next.has(ir::has_loop))
          next = is_least ? ir::choose(loop.stop, loop.index, loop.state[0]) : polish(next);
      return solve_loop(simplifier_, loop);
    });
  }

  Expr rewrite_search(const ir::Binder& search) override {
    return fuelled(fuel_for_a_loop, [&] {
      const Expr condition = search.body.is_integer() ? negation(equal(search.body, 0)) : search.body;
      return solve_search(simplifier_, {search.variables, polish(condition), search.origin});
    });
  }

  Expr rewrite_closure(const Expr& written) {
    Expr closure = map_operands(written, [&](const Expr& capture) { return simplifier_.simplify(capture); });
    if (is_pure(closure) && std::any_of(closure.operands().begin(), closure.operands().end(), is_constant))
      closure = with_constants_inside(closure);
    return with_callee(closure, solved_(closure.function()));
  }

  Expr rewrite_call(const Expr& written) {
    const ir::Function callee = solved_(written.function());
    const bool loops = callee.has(ir::has_loop);
    const Expr call =
        loops ? map_operands(written, [&](const Expr& argument) { return simplifier_.simplify(argument); })
              : written;
    std::size_t live_count = 0;
    const Exprs arguments = live_arguments(callee, call.operands(), live_count);
    const bool all_constant = std::all_of(arguments.begin(), arguments.end(), is_constant);
    // The back end tabulates a function of one argument, and a statement such as f(3) is over before it is
    // optimised.
    const bool stays =
        static_cast<std::int64_t>(std::min<std::uint64_t>(callee.size(), INT32_MAX)) >
            budget_.grant(largest_inlined) ||
        (loops && is_statement_ && has_quick_arguments(call)) ||
        (live_count == 1 && !all_constant && has_plain_loop(callee) && !repays_opening(callee));
    if (stays) return with_callee(ir::with_operands(call, arguments), callee);
    const bool solves_again = loops && are_special(callee, arguments);
    return after_effects(arguments,
                         solves_again ? specialised(callee, arguments) : inlined(callee, arguments));
  }

  // Solves the callee's loops again, without visiting the arguments a second time.
  Expr specialised(const ir::Function& callee, const Exprs& arguments) {
    for (const Expr& argument : arguments) keep(argument);
    return visit(inlined(callee, arguments));
  }

  bool is_statement_;
  Pass solved_;
  Budget& budget_;
  Simplifier simplifier_{0};
};

}  // namespace

ir::Function solve(const ir::Function& function, Pass solved, Budget& budget) {
  const Expr& result = function.result();
  if (result.is(Op::call) && function.parameters().empty() && !result.operands().empty() &&
      has_quick_arguments(result))
    return with_result(function, with_callee(result, solved(result.function())));
  return with_result(function, Solver(function, solved, budget).run(result));
}

}  // namespace primrec::optimize
