#pragma once

#include <vector>

#include "runtime/exact/value.h"

namespace primrec::runtime::series {

enum class Operation : std::uint8_t {
  index,
  invariant,  // (closure): a value that does not depend on the index, and may be costly or fail
  unknown,    // (): anything else
  integer,    // (formula, closure): the formula, which is an integer, or else what the closure gives
  rising,     // (start, step, count): the product of start + i * step over i < count
  product,    // (factor, count): the product over i < count, where the factor's index is i
  // (factor, count, start): a state that is multiplied by the same factors, and rounded down after each
  rounded_product,
  // (count, steps, starts, states, state): one of the states of a linear recurrence after `count` steps. Both
  // closures give tuples: for step i the rows of an AffineMap with no constants, and for any i the starts.
  recurrence,

  // These mean what they do in the IR.
  choose,
  add,
  subtract,
  multiply,
  divide,
  quotient,
  remainder,
  power,
  monus,
  minimum,
  maximum,
  less,
  equal,
  absolute,
  sign,
  factorial,
  binomial,
};

// The term of a sum as an expression in its index. The compiler writes it, and the runtime does the algebra,
// because only then are the parameters known. Where a formula is expected, an exact value is a constant.
// The compiler bounds the depth.
struct Formula final : Object {
  Formula(Operation what, Arguments from)
      : Object(Kind::other), operation(what), operands(from.begin(), from.end()) {}

  Operation operation;
  std::vector<Value> operands;
};

}  // namespace primrec::runtime::series
