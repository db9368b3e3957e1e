#pragma once

#include "compiler/optimize/loops/inquiry.h"

// How a value moves as a natural variable grows.
namespace primrec::optimize {

// Neither direction is strict.
enum class Trend : std::uint8_t { level, rising, falling, unknown };

Trend trend_of(Simplifier& simplifier, const Expr& expr, const Expr& variable);
// Whether no step of the loop makes this state smaller.
bool never_decreases(Simplifier& simplifier, const ir::Loop& loop, std::size_t state);

// What each step adds to the only state, if that does not depend on the state; or null.
Expr increment_of(Simplifier& simplifier, const ir::Loop& loop);

bool changes_nothing(Simplifier& simplifier, const ir::Loop& loop);
// Whether a step neither changes the state nor stops the loop, where a condition holds.
bool does_nothing(Simplifier& simplifier, const ir::Loop& loop, const Expr& where);

// A polynomial as a sum of these has each product of varying atoms once.
struct VaryingTerm {
  Monomial atoms;
  Polynomial factor;  // does not vary
};
std::vector<VaryingTerm> collect_varying(const Polynomial& polynomial, const Expr& variable);

// Powers with a varying exponent behave differently for the bases 0 and 1, so this asks which they have. It
// gives false on a doubt.
bool settle_bases(Inquiry& inquiry, const Expr& expr, const Expr& variable);

}  // namespace primrec::optimize
