#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "compiler/check/definition.h"

namespace primrec::check {

// The operators, and the library names that the compiler implements itself.
// clang-format off
enum class Builtin : std::uint8_t {
  add, subtract, multiply, divide, quotient, remainder, power, negate,
  equal, not_equal, less, less_equal, greater, greater_equal,
  logical_and, logical_or, logical_not,
  // Their type follows their arguments'.
  monus, min, max, abs, sign, floor, ceil,
  gcd, isqrt, iroot, ilog, bitlength, bit, popcount, fact, binomial, isprime,
  real, sqrt, root, exp, log, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh,
  digit, approx, to_gcn,
  // Each of these binds a variable.
  prcn, sprcn, limit, algebraic, rcn, ngcn, gcn, search, series,
  sum, prod, exists, forall, least, fold,
};
// clang-format on

constexpr bool is_operator(Builtin builtin) { return builtin <= Builtin::logical_not; }
constexpr bool is_comparison(Builtin builtin) {
  return builtin >= Builtin::equal && builtin <= Builtin::greater_equal;
}
constexpr bool follows_arguments(Builtin builtin) {
  return builtin >= Builtin::monus && builtin <= Builtin::ceil;
}
constexpr bool binds(Builtin builtin) { return builtin >= Builtin::prcn; }
constexpr bool is_bounded_loop(Builtin builtin) { return builtin >= Builtin::sum; }

struct Operand {
  Type widest = Type::nat;
  std::uint8_t variables = 0;  // that it binds
  std::string_view role = {};  // for messages, where "argument" would be vague
};

struct BuiltinInfo {
  Builtin id;
  std::string_view usage;
  std::uint8_t operand_count;
  std::array<Operand, 3> operands;

  std::string_view name() const { return usage.substr(0, usage.find('(')); }
};

const BuiltinInfo& info_of(Builtin builtin);
// Null if there is none. `gcn` is the form with three operands.
const BuiltinInfo* find_builtin(std::string_view name);
// All but the operators.
std::span<const BuiltinInfo> named_builtins();

}  // namespace primrec::check
