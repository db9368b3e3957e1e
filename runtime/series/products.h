#pragma once

#include "runtime/series/term.h"

// The functions whose ratio of consecutive values is a rational function. Counts and exponents are integers
// at every index, and a negative one is read as the IR reads it.
namespace primrec::runtime::series {

Terms exponential(Stretch& stretch, const Value& base, const Linear& exponent);
Terms factorial(Stretch& stretch, const Linear& n);
Terms binomial(Stretch& stretch, const Linear& n, const Linear& k);
// The product of start + i * step over i < count.
Terms rising(Stretch& stretch, const Linear& start, const Value& step, const Linear& count);

// How many factors a product with this count gains from one index to the next.
std::int64_t factors_gained(const Value& slope);
// n(j + 1)! / n(j)!
RationalFunction factorial_ratio(Context& context, const Linear& n);
// The product of factor(i) over from <= i < to, in a balanced tree.
Value product_over(Context& context, std::int64_t from, std::int64_t to,
                   FunctionRef<Value(std::int64_t)> factor);

}  // namespace primrec::runtime::series
