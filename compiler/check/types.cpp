#include "compiler/check/types.h"

#include <algorithm>

namespace primrec::check {
namespace {

// The type of a sum or product of such values.
Type closed_under_arithmetic(Type type) {
  return is_exact(type) ? type : type <= Type::real ? Type::real : Type::gcn;
}

Type type_of_power(Type base, Type exponent) {
  if (exponent == Type::nat) return closed_under_arithmetic(base);
  return is_exact(base) && exponent == Type::integer ? Type::rational : Type::real;
}

}  // namespace

bool fits(Type type, Type widest) {
  return type == widest || (type <= Type::real && type <= widest) ||
         (type == Type::ngcn && widest == Type::gcn);
}

std::optional<Type> join(Type a, Type b) {
  if (a == b) return a;
  if (std::max(a, b) > Type::real) return std::nullopt;
  return closed_under_arithmetic(std::max(a, b));
}

Type result_of(Builtin builtin, std::span<const Type> operands) {
  using enum Builtin;
  const Type widest = closed_under_arithmetic(std::ranges::max(operands));
  switch (builtin) {
    case add:
    case multiply:
    case remainder:
    case min: return widest;
    case max: return widest == Type::integer ? std::ranges::min(operands) : widest;
    case subtract:
    case negate: return std::max(widest, Type::integer);
    case divide: return std::max(widest, Type::rational);
    case power: return type_of_power(operands[0], operands[1]);
    case monus:
    case abs: return widest == Type::integer ? Type::nat : widest;
    case quotient:
    case sign:
    case floor:
    case ceil: return std::min(widest, Type::integer);
    case digit: return operands[0] == Type::prcn || operands[0] == Type::rcn ? Type::nat : Type::integer;
    case approx: return Type::rational;
    case prcn: return Type::prcn;
    case sprcn:
    case limit:
    case algebraic:
    case series: return Type::real;
    case rcn: return Type::rcn;
    case ngcn: return Type::ngcn;
    case to_gcn:
    case gcn: return Type::gcn;
    case sum:
    case prod: return closed_under_arithmetic(operands[1]);
    case least: return operands[0];
    default: return builtin >= real && builtin <= atanh ? Type::real : Type::nat;
  }
}

std::string with_article(Type type) {
  const bool starts_with_vowel_sound = type == Type::integer || type == Type::rcn || type == Type::ngcn;
  return (starts_with_vowel_sound ? "an " : "a ") + std::string(name_of(type));
}

}  // namespace primrec::check
