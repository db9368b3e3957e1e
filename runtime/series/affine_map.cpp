#include "runtime/series/affine_map.h"

#include <algorithm>
#include <map>

#include "runtime/exact/integer.h"
#include "runtime/multiply/limbs.h"
#include "runtime/multiply/sums.h"
#include "runtime/series/polynomial.h"

namespace primrec::runtime::series {
namespace {

constexpr std::uint64_t shared_transform_bits = 1 << 13;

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

}  // namespace

AffineMap AffineMap::of_rows(Context& context, std::size_t states, std::vector<Value> rows) {
  Value common = 1;
  for (const Value& entry : rows) {
    const Value& own = runtime::denominator(entry);
    if (equals(own, 1)) continue;
    common = equals(common, 1) ? own
                               : multiply(context, quotient(context, common, gcd(context, common, own)), own);
  }
  if (!equals(common, 1))
    for (Value& entry : rows)
      entry = multiply(context, numerator(entry), quotient(context, common, runtime::denominator(entry)));
  return {states, std::move(rows), std::move(common)};
}

AffineMap AffineMap::of_state(Context& context, const std::vector<Value>& state) {
  AffineMap map = zero(state.size());
  for (std::size_t row = 0; row < map.states; ++row) map.at(row, map.states) = state[row];
  return of_rows(context, map.states, std::move(map.rows));
}

AffineMap AffineMap::of_diagonal(Context& context, const std::vector<Value>& factors) {
  AffineMap map = zero(factors.size());
  for (std::size_t row = 0; row < map.states; ++row) map.at(row, row) = factors[row];
  return of_rows(context, map.states, std::move(map.rows));
}

std::uint64_t AffineMap::bits() const {
  std::uint64_t most = bit_count(denominator);
  for (const Value& entry : rows) most = std::max(most, bit_count(entry));
  return most;
}

bool AffineMap::is_zero() const { return std::ranges::all_of(rows, &Value::is_zero); }

void AffineMap::reduce(Context& context) {
  Value common = denominator;
  for (const Value& entry : rows)
    if (!equals(common, 1)) common = gcd(context, common, entry);
  if (equals(common, 1)) return;
  for (Value& entry : rows) entry = quotient(context, entry, common);
  denominator = quotient(context, denominator, common);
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

AffineMap tensor_product(Context& context, const AffineMap& a, const AffineMap& b) {
  AffineMap both = AffineMap::zero(a.states * b.states);
  both.denominator = multiply(context, a.denominator, b.denominator);
  for (std::size_t row = 0; row < both.states; ++row) {
    for (std::size_t column = 0; column < both.states; ++column) {
      both.at(row, column) =
          multiply(context, a.at(row / b.states, column / b.states), b.at(row % b.states, column % b.states));
    }
  }
  return both;
}

}  // namespace primrec::runtime::series
