#pragma once

#include "compiler/ir/expr.h"
#include "runtime/support/function_ref.h"

// Each pass rewrites one function. It gets at other functions through the pipeline, which remembers results.
namespace primrec::optimize {

using Pass = FunctionRef<ir::Function(const ir::Function&)>;

// Work done for one statement. Past a point every function gets a small share, so time stays linear.
class Budget {
 public:
  std::int64_t grant(std::int64_t wanted) const { return spent_ < plenty ? wanted : wanted / 32; }
  void spend(std::int64_t work) { spent_ += work; }

 private:
  static constexpr std::int64_t plenty = 3'000'000;
  std::int64_t spent_ = 0;
};

// Inlines, simplifies, and solves loops from the inside out.
ir::Function solve(const ir::Function& function, Pass solved, Budget& budget);

// Takes remainders early, and names the method for each loop that has a faster one.
ir::Function plan(const ir::Function& function, Pass planned);

// A digit function is called with n, then n + 1, so the back end runs its plain loops at one step a digit.
enum class Use : std::uint8_t { value, digits };
using PassForUse = FunctionRef<ir::Function(const ir::Function&, Use)>;

// Writes out each method as ordinary loops, and hands series and product trees to their own passes.
ir::Function expand(const ir::Function& function, Use use, PassForUse expanded);

// All that -O0 does: a series needs the ratio of its terms, which only their closed form shows.
ir::Function bound_series(const ir::Function& function, Pass bounded, Pass planned);

}  // namespace primrec::optimize
