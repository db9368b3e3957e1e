#include "runtime/series/recurrence.h"

#include <algorithm>
#include <map>

#include "runtime/exact/integer.h"
#include "runtime/multiply/limbs.h"
#include "runtime/multiply/sums.h"
#include "runtime/series/polynomial.h"
#include "runtime/support/parallel.h"

namespace primrec::runtime::series {
namespace {

constexpr std::uint64_t max_count_bits = 44;
constexpr std::uint64_t shared_transform_bits = 1 << 13;
constexpr std::uint64_t leaf_steps = 8;
constexpr std::uint64_t parallel_steps = 1 << 11;
constexpr std::uint64_t least_tree_bits = 1 << 13;
// A gcd is worth its cost only on short numbers. These keep small denominators from piling up.
constexpr std::uint64_t reduced_map_bits = 1 << 9;
constexpr std::uint64_t reduced_state_bits = 1 << 15;

// x -> (M x + b) / denominator, with integer rows (M | b). A state is a map whose M is 0.
struct AffineMap {
  std::size_t states;
  std::vector<Value> rows;
  Value denominator = 1;

  const Value& at(std::size_t row, std::size_t column) const { return rows[row * (states + 1) + column]; }
  std::uint64_t bits() const {
    std::uint64_t most = bit_count(denominator);
    for (const Value& entry : rows) most = std::max(most, bit_count(entry));
    return most;
  }
};

AffineMap from_rationals(Context& context, std::size_t states, std::vector<Value> rows) {
  Value common = 1;
  for (const Value& entry : rows) {
    const Value& own = denominator(entry);
    if (equals(own, 1)) continue;
    common = equals(common, 1) ? own
                               : multiply(context, quotient(context, common, gcd(context, common, own)), own);
  }
  if (!equals(common, 1))
    for (Value& entry : rows)
      entry = multiply(context, numerator(entry), quotient(context, common, denominator(entry)));
  return {states, std::move(rows), std::move(common)};
}

void reduce(Context& context, AffineMap& map) {
  Value common = map.denominator;
  for (const Value& entry : map.rows)
    if (!equals(common, 1)) common = gcd(context, common, entry);
  if (equals(common, 1)) return;
  for (Value& entry : map.rows) entry = quotient(context, entry, common);
  map.denominator = quotient(context, map.denominator, common);
}

// Calls `use` with the two factors of each product that the entry of the composed map is the sum of.
template <class Use>
void for_each_product(const AffineMap& earlier, const AffineMap& later, std::size_t row, std::size_t column,
                      Use use) {
  const std::size_t n = later.states;
  if (column == n) use(later.at(row, n), earlier.denominator);
  for (std::size_t i = 0; i < n; ++i) use(later.at(row, i), earlier.at(i, column));
}

// All products at once, so that each entry is transformed only once.
std::vector<Value> compose_long_rows(Context& context, const AffineMap& earlier, const AffineMap& later) {
  const std::size_t width = later.states + 1;
  std::map<Word, IntegerView> views;
  const auto view = [&](const Value& entry) -> mpz_srcptr {
    return views.try_emplace(entry.word(), entry).first->second;
  };
  std::vector<std::vector<large::Product>> products(later.rows.size());
  std::vector<large::Number> results(later.rows.size());
  std::vector<large::SumOfProducts> sums;
  for (std::size_t i = 0; i < products.size(); ++i) {
    for_each_product(earlier, later, i / width, i % width, [&](const Value& a, const Value& b) {
      if (!a.is_zero() && !b.is_zero()) products[i].push_back({view(a), view(b)});
    });
    sums.push_back({results[i], products[i]});
  }
  large::sum_products(context, sums);
  std::vector<Value> rows;
  for (large::Number& result : results) rows.push_back(take_integer(context, result));
  return rows;
}

AffineMap compose(Context& context, const AffineMap& earlier, const AffineMap& later) {
  AffineMap both{later.states, {}, multiply(context, earlier.denominator, later.denominator)};
  if (later.bits() >= shared_transform_bits) {
    both.rows = compose_long_rows(context, earlier, later);
    return both;
  }
  both.rows.reserve(later.rows.size());
  for (std::size_t row = 0; row < later.states; ++row) {
    for (std::size_t column = 0; column <= later.states; ++column) {
      Value& entry = both.rows.emplace_back();
      for_each_product(earlier, later, row, column, [&](const Value& a, const Value& b) {
        if (!a.is_zero() && !b.is_zero()) entry = add(context, entry, multiply(context, a, b));
      });
    }
  }
  return both;
}

struct Steps {
  // The steps from `from` up to `to` as one map.
  AffineMap product(Context& context, std::uint64_t from, std::uint64_t to) const;
  bool ends_with(const AffineMap& map) const {
    return ends_at_zero && std::ranges::all_of(map.rows, &Value::is_zero);
  }

  std::size_t states;
  StepRows rows;
  bool ends_at_zero;
};

AffineMap Steps::product(Context& context, std::uint64_t from, std::uint64_t to) const {
  if (to - from == 1) {
    if (from % leaf_steps == 0) context.step();
    return from_rationals(context, states, rows(context, from));
  }
  const std::uint64_t middle = from + (to - from) / 2;
  AffineMap earlier{}, later{};
  if (to - from >= parallel_steps) {
    parallel_invoke(
        context, [&](Context& thread) { earlier = product(thread, from, middle); },
        [&](Context& thread) { later = product(thread, middle, to); });
  } else {
    earlier = product(context, from, middle);
    if (ends_with(earlier)) return earlier;
    later = product(context, middle, to);
  }
  AffineMap both = compose(context, earlier, later);
  if (to - from >= leaf_steps && bit_count(both.denominator) <= reduced_map_bits) reduce(context, both);
  return both;
}

}  // namespace

std::uint64_t term_count(const Value& count) {
  if (sign(count) < 0) return 0;
  if (bit_count(count) > max_count_bits)
    throw Error(Failure::steps, "this needs about 2^" + std::to_string(bit_count(count) - 1) +
                                    " terms, which is too many to compute");
  return count.small();
}

std::vector<Value> run_recurrence(Context& context, const std::vector<Value>& start, const Value& count,
                                  StepRows rows, bool ends_at_zero) {
  const std::size_t n = start.size();
  std::vector<Value> entries(n * (n + 1));
  for (std::size_t row = 0; row < n; ++row) entries[row * (n + 1) + n] = start[row];
  AffineMap state = from_rationals(context, n, std::move(entries));

  const Steps all{n, rows, ends_at_zero};
  const bool only_zero_ends_it = ends_at_zero && sign(count) > 0 && bit_count(count) > max_count_bits;
  const std::uint64_t end = only_zero_ends_it ? unlimited : term_count(count);
  std::uint64_t steps = leaf_steps;
  for (std::uint64_t done = 0; done < end && !all.ends_with(state);) {
    const std::uint64_t to = end - done < steps + steps / 2 ? end : done + steps;
    const AffineMap tree = all.product(context, std::exchange(done, to), to);
    state = compose(context, state, tree);
    if (bit_count(state.denominator) <= reduced_state_bits) reduce(context, state);
    const std::uint64_t wanted = std::max(state.bits(), least_tree_bits);
    if (tree.bits() <= wanted) steps *= 2;
    if (tree.bits() > 4 * wanted) steps = std::max(steps / 2, leaf_steps);
  }

  std::vector<Value> result;
  for (std::size_t row = 0; row < n; ++row)
    result.push_back(unreduced_fraction(context, state.at(row, n), state.denominator));
  return result;
}

}  // namespace primrec::runtime::series
