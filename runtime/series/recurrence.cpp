#include "runtime/series/recurrence.h"

#include <algorithm>

#include "runtime/exact/integer.h"
#include "runtime/series/polynomial.h"
#include "runtime/support/parallel.h"

namespace primrec::runtime::series {
namespace {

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
    if (!equals(own, 1))
      common = multiply(context, quotient(context, common, gcd(context, common, own)), own);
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

AffineMap compose(Context& context, const AffineMap& earlier, const AffineMap& later) {
  const std::size_t n = later.states;
  AffineMap both{n, {}, multiply(context, earlier.denominator, later.denominator)};
  both.rows.reserve(later.rows.size());
  for (std::size_t row = 0; row < n; ++row) {
    for (std::size_t column = 0; column <= n; ++column) {
      Value entry = column == n ? multiply(context, later.at(row, n), earlier.denominator) : 0;
      for (std::size_t i = 0; i < n; ++i)
        if (!later.at(row, i).is_zero() && !earlier.at(i, column).is_zero())
          entry = add(context, entry, multiply(context, later.at(row, i), earlier.at(i, column)));
      both.rows.push_back(std::move(entry));
    }
  }
  return both;
}

AffineMap product(Context& context, std::size_t states, std::uint64_t from, std::uint64_t to, StepRows rows) {
  if (to - from == 1) {
    if (from % leaf_steps == 0) context.step();
    return from_rationals(context, states, rows(context, from));
  }
  const std::uint64_t middle = from + (to - from) / 2;
  AffineMap earlier{}, later{};
  const auto first_half = [&](Context& thread) { earlier = product(thread, states, from, middle, rows); };
  const auto second_half = [&](Context& thread) { later = product(thread, states, middle, to, rows); };
  if (to - from >= parallel_steps) {
    parallel_invoke(context, first_half, second_half);
  } else {
    first_half(context);
    second_half(context);
  }
  AffineMap both = compose(context, earlier, later);
  if (to - from >= leaf_steps && bit_count(both.denominator) <= reduced_map_bits) reduce(context, both);
  return both;
}

}  // namespace

std::vector<Value> run_recurrence(Context& context, const std::vector<Value>& start, std::uint64_t count,
                                  StepRows rows) {
  const std::size_t n = start.size();
  std::vector<Value> entries(n * (n + 1));
  for (std::size_t row = 0; row < n; ++row) entries[row * (n + 1) + n] = start[row];
  AffineMap state = from_rationals(context, n, std::move(entries));

  std::uint64_t steps = leaf_steps;
  for (std::uint64_t done = 0; done < count;) {
    const std::uint64_t to = count - done < steps + steps / 2 ? count : done + steps;
    const AffineMap tree = product(context, n, std::exchange(done, to), to, rows);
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
