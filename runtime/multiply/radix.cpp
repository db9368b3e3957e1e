#include "runtime/multiply/radix.h"

#include "runtime/multiply/large.h"
#include "runtime/support/parallel.h"

namespace primrec::runtime::large {

RadixTree::RadixTree(Context& context, const Radix& radix, std::uint64_t digits, std::uint64_t most_in_leaf,
                     FunctionRef<Usage(const Level&)> usage) {
  const auto depth = static_cast<int>(std::bit_width((digits - 1) / most_in_leaf));
  // A multiple of 64 digits makes the power of two a whole number of limbs.
  const std::uint64_t in_leaf = (((digits - 1) >> depth) / GMP_NUMB_BITS + 1) * GMP_NUMB_BITS;
  for (std::uint64_t split = in_leaf; split < digits; split *= 2) {
    Number power;
    if (levels_.empty()) {
      mpz_ui_pow_ui(power, radix.odd, split);
    } else {
      const Level& below = levels_.back();
      power = high_product(context, below.power.limbs(), below.factor.limbs(), 0);
    }
    const Limbs limbs = power.limbs();
    Level& level =
        levels_.emplace_back(Level{split, std::move(power), split / GMP_NUMB_BITS * radix.twos, limbs});
    if (2 * split >= digits) break;
    const auto [other_size, length] = usage(level);
    level.factor = Factor(context, limbs, other_size, length);
  }
}

const RadixTree::Level* RadixTree::level_for(std::uint64_t digits) const {
  const Level* found = nullptr;
  for (const Level& level : levels_) {
    if (level.digits >= digits) break;
    found = &level;
  }
  return found;
}

void RadixTree::both(Context& context, const Level& level, FunctionRef<void(Context&)> first,
                     FunctionRef<void(Context&)> second) {
  if (level.digits >= 40'000) {
    context.poll();
    return parallel_invoke(context, first, second);
  }
  first(context);
  second(context);
}

}  // namespace primrec::runtime::large
