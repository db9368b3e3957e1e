#pragma once

#include "runtime/series/term.h"

namespace primrec::runtime::series {

// Whether one formula is provably a multiple of another, when both are products of factorials, binomials and
// linear factors. That is how `//` spells a binomial or a Catalan number. `linear_form` reads a formula as a
// line in the stretch, or throws an Obstacle.
bool divides_exactly(Stretch& stretch, const Value& dividend, const Value& divisor,
                     FunctionRef<Linear(const Value&)> linear_form);

// Whether start * ratio(0) * ... * ratio(j - 1) is provably an integer for every j. That is how a recursion
// with `//` spells the same numbers. It may throw an Obstacle instead of saying no.
bool stays_whole(Context& context, Value start, RationalFunction ratio);

}  // namespace primrec::runtime::series
