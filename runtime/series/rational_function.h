#pragma once

#include "runtime/series/polynomial.h"

namespace primrec::runtime::series {

// The polynomial is not constant, its leading coefficient is positive, and its coefficients have no common
// factor. So wherever it is not 0 on the integers, it is at least 1 in magnitude.
struct Factor {
  Polynomial polynomial;
  std::int64_t exponent;
};

// A rational times powers of distinct polynomials. Products stay factored as they were written: that keeps
// high powers cheap, and lets the linear factors of factorials cancel.
struct RationalFunction {
  Value scale = 1;  // in lowest terms; 0 has no factors
  std::vector<Factor> factors = {};

  bool is_polynomial() const;
  // That of the numerator less that of the denominator.
  std::int64_t degree() const;
};

// slope * x + offset, for rationals in lowest terms.
struct Linear {
  Value slope;
  Value offset;
};

Linear add(Context& context, const Linear& a, const Linear& b);
Linear subtract(Context& context, const Linear& a, const Linear& b);

RationalFunction from_linear(Context& context, const Linear& line);
std::optional<Linear> to_linear(Context& context, const RationalFunction& f);

// Empty if it would have to expand a polynomial of too high a degree.
std::optional<RationalFunction> add(Context& context, const RationalFunction& a, const RationalFunction& b);
RationalFunction multiply(Context& context, RationalFunction a, const RationalFunction& b);
RationalFunction raise(Context& context, RationalFunction f, std::int64_t exponent);
// f(slope * x + offset), for integers.
RationalFunction substitute(Context& context, const RationalFunction& f, const Value& slope,
                            const Value& offset);
Value evaluate(Context& context, const RationalFunction& f, const Value& x);

// The g with g(0) = 1 and g(x + 1) = f(x) g(x), if f's factors are lines that pair off a few steps apart. It
// has no zero and no pole at a natural x.
std::optional<RationalFunction> telescoped(Context& context, RationalFunction f);

// f is the first divided by the second, and both have integer coefficients.
RationalFunction numerator_of(const RationalFunction& f);
RationalFunction denominator_of(const RationalFunction& f);

}  // namespace primrec::runtime::series
