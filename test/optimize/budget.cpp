// Programs that would take for ever, or overflow the stack, if any pass were worse than linear.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "compiler/ir/build.h"
#include "compiler/ir/reach.h"
#include "compiler/optimize/pipeline.h"
#include "test/optimize/harness.h"

namespace primrec::test {
namespace {

// Each link defines f{0} from f{1}.
ir::Function chain(const std::string& first, const std::string& link, int length) {
  std::string text = first + "\n";
  for (int i = 1; i <= length; ++i) text += fmt::format(fmt::runtime(link), i, i - 1) + "\n";
  return optimize::Optimizer().optimize(lower_source(text, fmt::format("f{}", length)));
}

TEST_CASE("a chain that doubles at each link folds into one addition") {
  const ir::Function sum = chain("f0 = S", "f{0} = C(f{1}, f{1})", 3000);
  CHECK(sum.size() < 10);
  CHECK(run(sum, {0}, 0) == run(lower_source("f = 2^3000"), {}, 0));
}

TEST_CASE("a chain with no closed form stays linear in size") {
  constexpr int length = 1000;
  const ir::Function mixed =
      chain("f0(x) = x * x % 7", "f{0}(x) = if x == 0 then {0} else f{1}(f{1}(x) + x) % 11", length);
  std::uint64_t size = 0;
  for (const ir::Function& function : ir::reachable_functions({&mixed, 1}))
    size += ir::post_order(function.results()).size();
  CHECK(size < 100 * length);
  CHECK(run(mixed, {0}, 0) == std::to_string(length));
}

TEST_CASE("a tower of recursions is optimised level by level") {
  CHECK(run(chain("f0 = S", "f{0} = R(C(f{1}, C(S, Z0)), C(f{1}, P(2,2)))", 2), {100}, 0) == "203");
  const ir::Function tall = chain("f0 = S", "f{0} = R(Z0, C(f{1}, C(S, P(2,2))))", 1000);
  CHECK(ir::reachable_functions({&tall, 1}).size() < 6 * 1000);
}

}  // namespace
}  // namespace primrec::test
