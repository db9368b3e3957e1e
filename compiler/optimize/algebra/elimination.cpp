#include "compiler/optimize/algebra/elimination.h"

#include <algorithm>

namespace primrec::optimize {
namespace {

constexpr std::size_t most_rows = 120;
constexpr std::uint64_t most_entry_bits = 1 << 16;

// A sum of positive multiples of `kept` and, if it is an inequality, `pivot`, without the column.
Row cancel(const Row& kept, const Row& pivot, std::size_t column) {
  const Number kept_factor = abs(pivot.entries[column]);
  const Number pivot_factor = kept.entries[column] * -pivot.entries[column].sign();
  Row sum{std::vector<Number>(kept.entries.size()), kept.is_equality};
  for (std::size_t i = 0; i < sum.entries.size(); ++i)
    if (!kept.entries[i].is_zero() || !pivot.entries[i].is_zero())
      sum.entries[i] = kept.entries[i] * kept_factor + pivot.entries[i] * pivot_factor;
  return sum;
}

class Eliminator {
 public:
  explicit Eliminator(std::size_t width) : width_(width) {}

  void add(Row row) {
    Number divisor;
    for (std::size_t i = 1; i < width_ && divisor != 1; ++i)
      if (!row.entries[i].is_zero()) divisor = gcd(divisor, row.entries[i]);
    Number& constant = row.entries[0];
    if (divisor.is_zero()) {
      refuted_ |= row.is_equality ? !constant.is_zero() : constant < 0;
      return;
    }
    if (divisor != 1) {
      refuted_ |= row.is_equality && gcd(divisor, constant) != divisor;
      for (Number& entry : row.entries) entry = floor_quotient(entry, divisor);
    }
    if (constant.value().is_small() || constant.bits() < most_entry_bits) insert(std::move(row));
  }

  bool run() {
    while (!refuted_ && !rows_.empty() && rows_.size() <= most_rows)
      if (!substitute_equality()) eliminate(cheapest_column());
    return refuted_;
  }

 private:
  void insert(Row row) {
    for (Row& other : rows_) {
      if (other.is_equality || row.is_equality) continue;
      if (!std::equal(row.entries.begin() + 1, row.entries.end(), other.entries.begin() + 1)) continue;
      other.entries[0] = std::min(other.entries[0], row.entries[0]);
      return;
    }
    rows_.push_back(std::move(row));
  }

  // Moves out the rows that mention the column.
  std::vector<Row> take_rows(std::size_t column) {
    const auto first = std::partition(rows_.begin(), rows_.end(),
                                      [&](const Row& row) { return row.entries[column].is_zero(); });
    std::vector<Row> taken(std::make_move_iterator(first), std::make_move_iterator(rows_.end()));
    rows_.erase(first, rows_.end());
    return taken;
  }

  bool substitute_equality() {
    const auto found =
        std::find_if(rows_.begin(), rows_.end(), [](const Row& row) { return row.is_equality; });
    if (found == rows_.end()) return false;
    const Row pivot = std::move(*found);
    rows_.erase(found);
    std::size_t column = 0;
    for (std::size_t i = 1; i < width_; ++i)
      if (!pivot.entries[i].is_zero() && (column == 0 || abs(pivot.entries[i]) < abs(pivot.entries[column])))
        column = i;
    for (const Row& row : take_rows(column)) add(cancel(row, pivot, column));
    return true;
  }

  // Fewest new rows first. Coefficients other than 1 on both sides lose integrality, so those go last.
  std::size_t cheapest_column() const {
    std::size_t best = 0;
    std::size_t best_cost = SIZE_MAX;
    for (std::size_t column = 1; column < width_ && best_cost > 0; ++column) {
      std::size_t count[2] = {0, 0};
      bool scaled[2] = {false, false};
      for (const Row& row : rows_) {
        const Number& entry = row.entries[column];
        if (entry.is_zero()) continue;
        ++count[entry.sign() > 0];
        scaled[entry.sign() > 0] |= !entry.within(-1, 1);
      }
      const std::size_t cost = count[0] * count[1] + (scaled[0] && scaled[1] ? most_rows : 0);
      if (count[0] + count[1] == 0 || cost >= best_cost) continue;
      best = column;
      best_cost = cost;
    }
    return best;
  }

  void eliminate(std::size_t column) {
    const std::vector<Row> taken = take_rows(column);
    for (const Row& lower : taken)
      for (const Row& upper : taken)
        if (lower.entries[column].sign() > 0 && upper.entries[column].sign() < 0 && rows_.size() <= most_rows)
          add(cancel(lower, upper, column));
  }

  std::size_t width_;
  std::vector<Row> rows_;
  bool refuted_ = false;
};

// The columns in which a row is positive and negative, as bits modulo 64.
struct Signs {
  const Row* row;
  std::uint64_t positive = 0;
  std::uint64_t negative = 0;
};

// A row with an unknown that no other row opposes can always be satisfied, and so refutes nothing.
std::vector<Signs> opposed_rows(const std::vector<Row>& rows, std::uint64_t& columns) {
  std::vector<Signs> kept;
  kept.reserve(rows.size());
  for (const Row& row : rows) {
    Signs signs{&row};
    for (std::size_t i = 1; i < row.entries.size(); ++i)
      if (!row.entries[i].is_zero())
        (row.entries[i].sign() > 0 ? signs.positive : signs.negative) |= std::uint64_t{1} << (i % 64);
    if (row.is_equality) signs.positive = signs.negative = signs.positive | signs.negative;
    kept.push_back(signs);
  }
  do {
    Signs all{};
    for (const Signs& signs : kept)
      all = {nullptr, all.positive | signs.positive, all.negative | signs.negative};
    columns = all.positive & all.negative;
  } while (std::erase_if(kept, [&](const Signs& signs) {
             return ((signs.positive | signs.negative) & ~columns) != 0;
           }) > 0);
  return kept;
}

}  // namespace

bool has_no_solution(const std::vector<Row>& rows, std::size_t width) {
  std::uint64_t used = 0;
  const std::vector<Signs> kept = opposed_rows(rows, used);
  std::vector<std::size_t> columns{0};
  for (std::size_t i = 1; i < width; ++i)
    if ((used >> (i % 64) & 1) != 0) columns.push_back(i);
  Eliminator eliminator(columns.size());
  for (const Signs& signs : kept) {
    Row narrow{std::vector<Number>(columns.size()), signs.row->is_equality};
    for (std::size_t i = 0; i < columns.size() && columns[i] < signs.row->entries.size(); ++i)
      narrow.entries[i] = signs.row->entries[columns[i]];
    eliminator.add(std::move(narrow));
  }
  return eliminator.run();
}

}  // namespace primrec::optimize
