#include "runtime/multiply/large.h"
#include "runtime/multiply/radix.h"

namespace primrec::runtime::large {
namespace {

constexpr std::size_t most_read_in_leaf = 768;

void read_with_gmp(mpz_ptr number, std::string_view digits, int base) {
  if (digits.empty()) return mpz_set_ui(number, 0);
  mpz_set_str(number, std::string(digits).c_str(), base);
}

Number read(Context& context, const RadixTree& tree, std::string_view digits, int base) {
  Number sum;
  const RadixTree::Level* level = tree.level_for(digits.size());
  if (!level) {
    read_with_gmp(sum, digits, base);
    return sum;
  }
  const std::size_t split = digits.size() - level->digits;
  Number high;
  Number low;
  RadixTree::both(
      context, *level, [&](Context& own) { high = read(own, tree, digits.substr(0, split), base); },
      [&](Context& own) { low = read(own, tree, digits.substr(split), base); });
  write_limbs(
      sum, level->shift + high.limbs().size() + level->power.limbs().size(), [&](std::span<mp_limb_t> limbs) {
        std::fill_n(limbs.begin(), level->shift, 0);
        product_window(context, limbs.subspan(level->shift), high.limbs(), level->factor, 0);
        mpn_add(limbs.data(), limbs.data(), std::ssize(limbs), low.limbs().data(), std::ssize(low.limbs()));
      });
  return sum;
}

}  // namespace

void from_text(Context& context, mpz_ptr number, std::string_view digits, int base) {
  if (digits.size() <= most_read_in_leaf) return read_with_gmp(number, digits, base);
  const Radix radix(base);
  context.reserve_bits(static_cast<double>(digits.size()) * radix.bits_per_digit);
  if (radix.odd == 1 || !worth_building_on_products(radix.limbs_for(digits.size())))
    return read_with_gmp(number, digits, base);
  const RadixTree tree(context, radix, digits.size(), most_read_in_leaf, [&](const RadixTree::Level& level) {
    const std::size_t high_size = radix.limbs_for(level.digits) - 1;
    return RadixTree::Usage{high_size, high_size + level.power.limbs().size()};
  });
  Number result = read(context, tree, digits, base);
  mpz_swap(number, result);
}

}  // namespace primrec::runtime::large
