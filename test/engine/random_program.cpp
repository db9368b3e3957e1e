#include "test/engine/random_program.h"

#include "compiler/ir/build.h"
#include "compiler/ir/loop.h"
#include "runtime/exact/integer.h"

namespace primrec::test {

using ir::Expr;
using ir::Op;
using ir::Type;

ir::Value to_value(const mpz_class& integer) {
  runtime::Job job;
  runtime::Context context(job);
  return runtime::copy_integer(context, integer.get_mpz_t());
}

mpz_class RandomProgram::edge_value(Type type) {
  constexpr unsigned edges[] = {1, 2, 4, 16, 30, 31, 32, 49, 62, 63, 64, 128};
  const mpz_class magnitude =
      below(2) == 0 ? mpz_class(below(12))
                    : mpz_class((mpz_class(1) << edges[below(std::size(edges))]) + below(3) - 1);
  return type == Type::integer && below(3) == 0 ? mpz_class(-magnitude) : magnitude;
}

Expr RandomProgram::constant(Type type) { return ir::constant(to_value(edge_value(type))); }

Expr RandomProgram::natural_below(Scope& scope, int depth, std::int64_t bound) {
  return ir::make(Op::remainder, {expression(scope, depth), ir::constant(bound)});
}

Expr RandomProgram::operation(Scope& scope, int depth) {
  constexpr Op common[] = {Op::add,      Op::add,      Op::multiply,  Op::multiply,
                           Op::subtract, Op::quotient, Op::remainder, Op::monus};
  constexpr Op binary[] = {Op::minimum, Op::maximum, Op::less, Op::equal, Op::gcd, Op::ilog, Op::bit};
  constexpr Op unary[] = {Op::absolute, Op::sign, Op::isqrt, Op::bitlength, Op::popcount, Op::isprime};
  const auto any = [&] { return expression(scope, depth); };
  switch (below(20)) {
    case 0:
    case 1: return ir::make(binary[below(std::size(binary))], {any(), any()});
    case 2: return ir::make(Op::ilog, {ir::constant(below(12)), any()});
    case 3:
    case 4: return ir::make(unary[below(std::size(unary))], {any()});
    case 5:
    case 6:
    case 7: return ir::make(below(3) == 0 ? Op::quotient : Op::remainder, {any(), constant(Type::nat)});
    case 8:
      return ir::make(Op::power, {ir::constant(static_cast<std::int64_t>(below(12)) - 1),
                                  natural_below(scope, depth, 1 + below(70))});
    case 9:
      return ir::make(below(2) == 0   ? Op::power
                      : below(2) == 0 ? Op::iroot
                                      : Op::binomial,
                      {any(), ir::constant(below(7))});
    case 10:
      return below(2) == 0 ? ir::make(Op::factorial, {natural_below(scope, depth, 23)})
                           : ir::make(Op::power_mod, {any(), natural_below(scope, depth, 9), any()});
    default: return ir::make(common[below(std::size(common))], {any(), any()});
  }
}

Expr RandomProgram::fold(Scope& scope, int depth) {
  ir::Loop loop;
  // A count that follows a variable in scope lets the fold resume.
  const bool resumes = below(3) == 0;
  loop.count = resumes         ? ir::make(Op::remainder, {scope[below(scope.size())], ir::constant(257)})
               : below(2) == 0 ? ir::constant(below(8))
                               : natural_below(scope, depth / 2, 7);
  Scope outer = resumes ? Scope{constant(Type::nat)} : scope;
  Scope inner = outer;
  inner.push_back(loop.index = ir::fresh_variable(Type::nat));
  for (std::uint64_t left = 1 + below(2); left > 0; --left) {
    loop.start.push_back(expression(outer, 0));
    loop.state.push_back(ir::fresh_variable(below(2) == 0 ? loop.start.back().type() : Type::integer));
    inner.insert(inner.end(), 2, loop.state.back());
  }
  if (below(3) == 0) loop.stop = ir::is_zero(natural_below(inner, depth - 1, 5));
  for (const Expr& state : loop.state) {
    Expr next = expression(inner, depth - 1);
    switch (below(5)) {
      case 0: next = state + next; break;
      case 1: next = ir::choose(loop.stop ? loop.stop : expression(inner, 1), next, state); break;
      case 2:
      case 3:
        next = ir::make(Op::remainder, {state * constant(Type::nat) + next, constant(Type::nat)});
        break;
      default: break;
    }
    loop.next.push_back(next.type() > state.type() ? ir::make(Op::absolute, {next}) : next);
  }
  return ir::component(ir::close(loop), below(loop.state.size()));
}

Expr RandomProgram::expression(Scope& scope, int depth) {
  if (depth <= 0) return below(4) == 0 ? constant(Type::integer) : scope[below(scope.size())];
  Expr result;
  switch (below(16)) {
    case 0:
    case 1:
      result = ir::make(Op::choose, {natural_below(scope, depth - 1, 3), expression(scope, depth - 1),
                                     expression(scope, depth - 1)});
      break;
    case 2:
    case 3:
    case 4: result = fold(scope, depth); break;
    case 5: result = ir::call(function({Type::integer}, depth - 1), {expression(scope, depth - 1)}); break;
    case 6: {
      const Expr index = ir::fresh_variable(Type::nat);
      result = ir::close_search(
          {{index}, ir::make(Op::less, {natural_below(scope, depth - 1, 30), index * index}), {}});
      break;
    }
    default: result = operation(scope, depth - 1 - static_cast<int>(below(2)));
  }
  scope.push_back(result);
  return result;
}

ir::Function RandomProgram::function(const std::vector<Type>& parameters, int depth) {
  Scope scope;
  for (const Type type : parameters) scope.push_back(ir::parameter(scope.size(), type));
  return ir::function(parameters, {expression(scope, depth)});
}

ir::Function RandomProgram::digit_function(int depth) {
  Scope scope = {ir::parameter(0, Type::nat)};
  return ir::function({Type::nat}, {natural_below(scope, depth, 3)});
}

Expr RandomProgram::tame(const Scope& scope, int depth) {
  if (depth == 0) return below(4) == 0 ? ir::constant(below(12)) : scope[below(scope.size())];
  const auto any = [&] { return tame(scope, depth - 1 - static_cast<int>(below(depth))); };
  const auto reduced = [&](const Expr& number, std::uint64_t most) {
    return ir::make(Op::remainder, {number, ir::constant(1 + below(most))});
  };
  constexpr Op binary[] = {Op::quotient, Op::remainder, Op::monus, Op::bit};
  switch (below(11)) {
    case 0: return reduced(any() + any(), 1000);
    case 1: return ir::make(binary[below(std::size(binary))], {any(), any()});
    case 2: return ir::make(Op::ilog, {ir::constant(2 + below(9)), any()});
    case 3:
      return ir::make(Op::quotient,
                      {any(), ir::make(Op::power, {ir::constant(below(11)), reduced(scope.back(), 9)})});
    case 4:
      return ir::make(Op::power_mod, {ir::constant(below(9)), scope.back(), ir::constant(1 + below(99))});
    case 5: return ir::choose(reduced(any(), 4), any(), any());
    case 6: return reduced(ir::make(Op::power, {any() - any(), ir::constant(below(12))}), 5000);
    default: break;
  }
  const Expr index = ir::fresh_variable(Type::nat), state = ir::fresh_variable(Type::nat);
  Scope inner = scope;
  inner.insert(inner.end(), {state, index});
  const Expr count = below(3) == 0 ? ir::constant(below(9)) : reduced(any(), 9) - ir::constant(below(2));
  const Expr step = reduced(tame(inner, depth - 1), 1000);
  const ir::Loop loop = {.count = count,
                         .index = index,
                         .state = {state},
                         .start = {any()},
                         .next = {below(2) == 0 ? step : state + step},
                         .stop = below(2) == 0 ? Expr() : ir::is_zero(reduced(tame(inner, 1), 5)),
                         .origin = {}};
  return ir::component(ir::close(loop), 0);
}

ir::Function RandomProgram::tame_digit_function() {
  const Expr index = ir::parameter(0, Type::nat);
  return ir::function({Type::nat},
                      {ir::make(Op::remainder, {tame({index}, 3) + tame({index}, 2), ir::constant(3)})});
}

Expr RandomProgram::seldom_true(const Scope& scope, const Expr& index) {
  const auto small = [&](std::uint64_t bound) {
    return ir::constant(static_cast<std::int64_t>(below(bound)));
  };
  const Expr& outer = scope[below(scope.size())];
  const Expr step = small(4) * index + small(5);
  const Expr line = below(2) == 0 ? outer + step : outer - step;
  switch (below(6)) {
    case 0: return ir::make(Op::equal, {ir::make(Op::remainder, {outer, step}), small(3)});
    case 1: return ir::is_zero(ir::make(Op::remainder, {outer, step * step}));
    case 2: return ir::make(Op::less, {ir::make(Op::quotient, {outer, step}), index});
    case 3: {
      Scope inner = {outer, index, line};
      return ir::make(Op::equal, {natural_below(inner, 2, 37), small(37)});
    }
    default: return ir::make(Op::isprime, {line});
  }
}

ir::Function RandomProgram::long_search() {
  const Scope scope = {ir::parameter(0, Type::nat), ir::parameter(1, Type::nat)};
  const Expr index = ir::fresh_variable(Type::nat), round = ir::fresh_variable(Type::nat);
  const Scope outer = {scope[1], scope[1] + round, round};
  Expr condition = seldom_true(outer, index);
  if (below(2) == 0) condition = ir::choose(condition, seldom_true(outer, index), ir::constant(0));
  // Several rounds, so that the search also runs inside a word copy, and after the sieve has grown.
  const Expr total = ir::fresh_variable(Type::nat);
  const ir::Loop rounds = {.count = ir::constant(40),
                           .index = round,
                           .state = {total},
                           .start = {ir::constant(0)},
                           .next = {total + ir::least(scope[0], index, condition)},
                           .stop = {},
                           .origin = {}};
  return ir::function({Type::nat, Type::nat}, {ir::component(ir::close(rounds), 0)});
}

}  // namespace primrec::test
