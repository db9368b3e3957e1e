#pragma once

#include <cstdint>

namespace primrec::runtime::real {

enum class Operation : std::uint8_t {
  leaf,
  add,
  subtract,
  multiply,
  divide,
  min,
  max,
  power,          // to an exponent that is no known rational with a small denominator
  integer_power,  // the second operand is an integer
  root,           // the second operand is an integer above 2
  negate,
  abs,
  sqrt,
  exp,
  log,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
};

}  // namespace primrec::runtime::real
