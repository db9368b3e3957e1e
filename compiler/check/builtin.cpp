#include "compiler/check/builtin.h"

#include <algorithm>

namespace primrec::check {
namespace {

using enum Builtin;

constexpr Operand a_nat = {Type::nat};
constexpr Operand an_int = {Type::integer};
constexpr Operand a_rat = {Type::rational};
constexpr Operand a_real = {Type::real};
constexpr Operand a_gcn = {Type::gcn};
constexpr Operand an_rcn = {Type::rcn};
constexpr Operand integer_part = {Type::integer, 0, "integer part"};
constexpr Operand digits = {Type::integer, 1, "digit"};
constexpr Operand modulus = {Type::integer, 1, "modulus"};
constexpr Operand condition = {Type::rational, 1, "condition"};
constexpr Operand range = {Type::integer, 0, "range"};
constexpr Operand end_of_interval = {Type::rational, 0, "bound"};

// In the order of the enumeration.
constexpr BuiltinInfo builtins[] = {
    {add, "+", 2, {a_gcn, a_gcn}},
    {subtract, "-", 2, {a_gcn, a_gcn}},
    {multiply, "*", 2, {a_gcn, a_gcn}},
    {divide, "/", 2, {a_real, a_real}},
    {quotient, "//", 2, {a_rat, a_rat}},
    {remainder, "%", 2, {a_rat, a_rat}},
    {power, "^", 2, {a_real, a_real}},
    {negate, "-", 1, {a_gcn}},
    {equal, "==", 2, {a_real, a_real}},
    {not_equal, "!=", 2, {a_real, a_real}},
    {less, "<", 2, {a_real, a_real}},
    {less_equal, "<=", 2, {a_real, a_real}},
    {greater, ">", 2, {a_real, a_real}},
    {greater_equal, ">=", 2, {a_real, a_real}},
    {logical_and, "and", 2, {a_rat, a_rat}},
    {logical_or, "or", 2, {a_rat, a_rat}},
    {logical_not, "not", 1, {a_rat}},
    {monus, "monus(a, b)", 2, {a_real, a_real}},
    {min, "min(a, b)", 2, {a_real, a_real}},
    {max, "max(a, b)", 2, {a_real, a_real}},
    {abs, "abs(x)", 1, {a_real}},
    {sign, "sign(x)", 1, {a_real}},
    {floor, "floor(x)", 1, {a_real}},
    {ceil, "ceil(x)", 1, {a_real}},
    {gcd, "gcd(a, b)", 2, {an_int, an_int}},
    {isqrt, "isqrt(x)", 1, {a_nat}},
    {iroot, "iroot(x, k)", 2, {a_nat, a_nat}},
    {ilog, "ilog(base, x)", 2, {a_nat, a_nat}},
    {bitlength, "bitlength(x)", 1, {a_nat}},
    {bit, "bit(x, i)", 2, {a_nat, a_nat}},
    {popcount, "popcount(x)", 1, {a_nat}},
    {fact, "fact(n)", 1, {a_nat}},
    {binomial, "binomial(n, k)", 2, {a_nat, a_nat}},
    {isprime, "isprime(n)", 1, {an_int}},
    {real, "real(x)", 1, {a_real}},
    {sqrt, "sqrt(x)", 1, {a_real}},
    {root, "root(x, k)", 2, {a_real, a_nat}},
    {exp, "exp(x)", 1, {a_real}},
    {log, "log(x)", 1, {a_real}},
    {sin, "sin(x)", 1, {a_real}},
    {cos, "cos(x)", 1, {a_real}},
    {tan, "tan(x)", 1, {a_real}},
    {asin, "asin(x)", 1, {a_real}},
    {acos, "acos(x)", 1, {a_real}},
    {atan, "atan(x)", 1, {a_real}},
    {sinh, "sinh(x)", 1, {a_real}},
    {cosh, "cosh(x)", 1, {a_real}},
    {tanh, "tanh(x)", 1, {a_real}},
    {asinh, "asinh(x)", 1, {a_real}},
    {acosh, "acosh(x)", 1, {a_real}},
    {atanh, "atanh(x)", 1, {a_real}},
    {digit, "digit(x, i)", 2, {an_rcn, a_nat}},
    {approx, "approx(x, n)", 2, {an_rcn, a_nat}},
    {to_gcn, "gcn(x)", 1, {a_gcn}},
    {prcn, "prcn(I, i: digit)", 2, {integer_part, digits}},
    {sprcn, "sprcn(I, i: digit)", 2, {integer_part, digits}},
    {limit, "limit(n: term, e: modulus)", 2, {Operand{Type::rational, 1, "term"}, modulus}},
    {algebraic,
     "algebraic(x: polynomial, low, high)",
     3,
     {Operand{Type::real, 1, "polynomial"}, end_of_interval, end_of_interval}},
    {rcn, "rcn(I, i: digit)", 2, {integer_part, digits}},
    {ngcn,
     "ngcn(I, (i, m): digit, i: changes)",
     3,
     {integer_part, {Type::integer, 2, "digit"}, {Type::nat, 1, "number of changes"}}},
    {gcn,
     "gcn(n: output, bound, k: jumps)",
     3,
     {Operand{Type::rational, 1, "output"}, {Type::rational, 0, "bound"}, {Type::nat, 1, "number of jumps"}}},
    {search, "search(i: condition)", 1, {condition}},
    {series,
     "series(k: term, e: modulus)",
     3,
     {Operand{Type::integer, 0, "first index"}, {Type::rational, 1, "term"}, modulus}},
    {sum, "sum(i < n: term)", 2, {range, {Type::gcn, 1, "term"}}},
    {prod, "prod(i < n: factor)", 2, {range, {Type::gcn, 1, "factor"}}},
    {exists, "exists(i < n: condition)", 2, {range, condition}},
    {forall, "forall(i < n: condition)", 2, {range, condition}},
    {least, "least(i < n: condition)", 2, {range, condition}},
    {fold, "fold(i < n, state = start: next)", 3, {range}},
};

static_assert(std::ranges::all_of(builtins, [](const BuiltinInfo& info) {
  return &info == &builtins[static_cast<std::size_t>(info.id)];
}));

}  // namespace

const BuiltinInfo& info_of(Builtin builtin) { return builtins[static_cast<std::size_t>(builtin)]; }

std::span<const BuiltinInfo> named_builtins() { return {&info_of(monus), std::end(builtins)}; }

const BuiltinInfo* find_builtin(std::string_view name) {
  for (const BuiltinInfo& info : named_builtins())
    if (info.usage.front() == name.front() && info.id != to_gcn && info.name() == name) return &info;
  return nullptr;
}

}  // namespace primrec::check
