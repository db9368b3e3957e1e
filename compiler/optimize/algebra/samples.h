#pragma once

#include <array>
#include <unordered_map>

#include "compiler/optimize/algebra/forms.h"

namespace primrec::optimize {

// Evaluates conditions at 64 fixed choices of the unknowns at once. Most questions put to the prover have a
// counterexample among them, which is far cheaper than a failed proof. Nothing is ever concluded from
// samples.
class Samples {
 public:
  using Set = std::uint64_t;  // a bit for each sample
  static constexpr Set all = ~Set{0};

  // The samples at which the condition is known to have this truth value.
  Set where(const Expr& condition, bool truth);

 private:
  static constexpr std::size_t count = 64;

  struct Values {
    std::array<std::int64_t, count> at{};
    Set known = 0;  // not where it overflowed
  };

  const Values& values(const Expr& expr);
  Values evaluate(const Expr& expr);
  Values first_witness(const Least& least);
  Values arbitrary(Type type);

  std::unordered_map<Expr, Values> values_;
  std::uint64_t random_ = 0;
};

}  // namespace primrec::optimize
