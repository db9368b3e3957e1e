#pragma once

#include <random>
#include <string>

#include "runtime/series/formula.h"
#include "runtime/series/sum.h"

namespace primrec::runtime::series::testing {

Value node(Operation operation, std::initializer_list<Value> operands = {});
Value index();
std::string describe(Context& context, const Value& formula);

// Straight from the definition of each operation.
Value evaluate_plainly(Context& context, const Value& formula, const Value& index);
Ref<const Closure> closure_for(const Value& formula);
Sum sum_of(const Value& formula, const Value& first = 0);

// Terms of every kind that the analysis knows, with zeros, poles and changes of form at small indices.
class RandomTerms {
 public:
  RandomTerms(Context& context, unsigned seed) : context_(context), random_(seed) {}

  int between(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }
  Value fraction() { return divide(context_, between(-9, 9), between(1, 9)); }
  Value term(int depth);
  Value recurrence();

 private:
  Value line();
  Value count();
  Value integer(int depth);
  Value factor();

  Context& context_;
  std::mt19937 random_;
};

}  // namespace primrec::runtime::series::testing
