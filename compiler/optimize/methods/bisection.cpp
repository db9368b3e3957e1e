#include "compiler/optimize/methods/methods.h"

namespace primrec::optimize {

// Tries 0, 1, 3, 7, … to find how many bits the answer has, then settles them from the top. No index tried is
// at the count, or more than twice the answer.
Expr expand_bisection(const Least& least, const ir::Origin& origin) {
  const Expr count = natural(least.count);
  const Expr index = ir::fresh_variable(Type::nat);
  const auto holds_before = [&](const Expr& end) {
    return replace(least.condition, least.index, natural(minus(end, 1)));
  };
  const Expr bits =
      ir::least(ir::make(Op::bitlength, {count}), index, holds_before(natural_power(2, index)), origin);

  const Expr low = ir::fresh_variable(Type::nat);  // the condition is false below it
  const Expr width = ir::fresh_variable(Type::nat);
  const Expr half = quotient(width, 2);
  const Expr middle = low + half;
  const Expr next_low = ir::choose(either(less(count, middle), holds_before(middle)), low, middle);
  return ir::component(
      ir::close(
          {bits, index, {low, width}, {Operand(0), natural_power(2, bits)}, {next_low, half}, {}, 0, origin}),
      0);
}

}  // namespace primrec::optimize
