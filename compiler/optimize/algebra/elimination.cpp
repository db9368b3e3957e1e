#include "compiler/optimize/algebra/elimination.h"

#include <algorithm>
#include <numeric>
#include <optional>

namespace primrec::optimize {
namespace {

constexpr std::size_t most_rows = 120;

// Nearly all systems are solved on machine words. Entries below 2^31 cannot overflow in one cancellation.
bool is_manageable(std::int64_t entry) { return std::abs(entry) < std::int64_t{1} << 31; }
bool is_manageable(const Number& entry) { return entry.value().is_small() || entry.bits() < 1 << 16; }
std::int64_t floor_quotient(std::int64_t a, std::int64_t positive) {
  return a / positive - (a % positive < 0);
}

template <class Entry>
class Eliminator {
 public:
  explicit Eliminator(std::size_t width) : width_(width), scratch_(width) {}

  // `entry(column)` gives the new row.
  template <class Source>
  void add(bool is_equality, const Source& entry) {
    using std::gcd;
    Entry divisor = 0;
    for (std::size_t i = 0; i < width_; ++i) {
      scratch_[i] = entry(i);
      if (i > 0 && divisor != 1 && scratch_[i] != 0) divisor = gcd(divisor, scratch_[i]);
    }
    if (divisor == 0) {
      refuted_ |= is_equality ? scratch_[0] != 0 : scratch_[0] < 0;
      return;
    }
    if (divisor != 1) {
      refuted_ |= is_equality && gcd(divisor, scratch_[0]) != divisor;
      for (Entry& each : scratch_) each = floor_quotient(each, divisor);
    }
    if (std::all_of(scratch_.begin(), scratch_.end(),
                    [](const Entry& each) { return is_manageable(each); })) {
      insert(is_equality);
    } else {
      dropped_a_row_ = true;
    }
  }

  // Empty if the entries grew too large to tell.
  std::optional<bool> run() {
    while (!refuted_ && !rows_.empty() && rows_.size() <= most_rows)
      if (!substitute_equality()) eliminate(cheapest_column());
    return refuted_ || !dropped_a_row_ ? std::optional(refuted_) : std::nullopt;
  }

 private:
  struct Place {
    std::size_t start;  // in `entries_`, which only grows
    bool is_equality;
  };

  const Entry& at(const Place& row, std::size_t column) const { return entries_[row.start + column]; }

  void insert(bool is_equality) {
    for (const Place& other : rows_) {
      if (other.is_equality || is_equality ||
          !std::equal(scratch_.begin() + 1, scratch_.end(), &at(other, 1)))
        continue;
      entries_[other.start] = std::min(entries_[other.start], scratch_[0]);
      return;
    }
    rows_.push_back({entries_.size(), is_equality});
    entries_.insert(entries_.end(), scratch_.begin(), scratch_.end());
  }

  // Adds a sum of positive multiples of `kept` and, if it is an inequality, `pivot`, without the column.
  void cancel(const Place& kept, const Place& pivot, std::size_t column) {
    using std::abs;
    const Entry kept_factor = abs(at(pivot, column));
    const Entry pivot_factor = at(pivot, column) > 0 ? -at(kept, column) : at(kept, column);
    add(kept.is_equality,
        [&](std::size_t i) { return at(kept, i) * kept_factor + at(pivot, i) * pivot_factor; });
  }

  // Moves the rows that mention the column to `taken_`.
  void take_rows(std::size_t column) {
    const auto first =
        std::partition(rows_.begin(), rows_.end(), [&](const Place& row) { return at(row, column) == 0; });
    taken_.assign(first, rows_.end());
    rows_.erase(first, rows_.end());
  }

  bool substitute_equality() {
    using std::abs;
    const auto found =
        std::find_if(rows_.begin(), rows_.end(), [](const Place& row) { return row.is_equality; });
    if (found == rows_.end()) return false;
    const Place pivot = *found;
    rows_.erase(found);
    std::size_t column = 0;
    for (std::size_t i = 1; i < width_; ++i)
      if (at(pivot, i) != 0 && (column == 0 || abs(at(pivot, i)) < abs(at(pivot, column)))) column = i;
    take_rows(column);
    for (const Place& row : taken_) cancel(row, pivot, column);
    return true;
  }

  // Fewest new rows first. Coefficients other than 1 on both sides lose integrality, so those go last.
  std::size_t cheapest_column() const {
    std::size_t best = 0;
    std::size_t best_cost = SIZE_MAX;
    for (std::size_t column = 1; column < width_ && best_cost > 0; ++column) {
      std::size_t count[2] = {0, 0};
      bool scaled[2] = {false, false};
      for (const Place& row : rows_) {
        const Entry& entry = at(row, column);
        if (entry == 0) continue;
        ++count[entry > 0];
        scaled[entry > 0] |= entry != 1 && entry != -1;
      }
      const std::size_t cost = count[0] * count[1] + (scaled[0] && scaled[1] ? most_rows : 0);
      if (count[0] + count[1] == 0 || cost >= best_cost) continue;
      best = column;
      best_cost = cost;
    }
    return best;
  }

  void eliminate(std::size_t column) {
    take_rows(column);
    for (const Place& lower : taken_)
      for (const Place& upper : taken_)
        if (at(lower, column) > 0 && at(upper, column) < 0 && rows_.size() <= most_rows)
          cancel(lower, upper, column);
  }

  std::size_t width_;
  std::vector<Entry> scratch_;
  std::vector<Entry> entries_;
  std::vector<Place> rows_;
  std::vector<Place> taken_;
  bool refuted_ = false;
  bool dropped_a_row_ = false;
};

// A row with an unknown that no other row opposes can always be satisfied, and so refutes nothing. This gives
// the others, and the bits of their columns.
std::vector<const Row*> opposed_rows(const std::vector<Row>& rows, std::uint64_t& columns) {
  std::vector<const Row*> kept;
  kept.reserve(rows.size());
  for (const Row& row : rows) kept.push_back(&row);
  do {
    std::uint64_t positive = 0;
    std::uint64_t negative = 0;
    for (const Row* row : kept) {
      positive |= row->positive;
      negative |= row->negative;
    }
    columns = positive & negative;
  } while (std::erase_if(
               kept, [&](const Row* row) { return ((row->positive | row->negative) & ~columns) != 0; }) > 0);
  return kept;
}

template <class Entry, class Read>
std::optional<bool> refute(const std::vector<const Row*>& rows, const std::vector<std::size_t>& columns,
                           const Read& read) {
  Eliminator<Entry> eliminator(columns.size());
  for (const Row* row : rows)
    eliminator.add(row->is_equality, [&](std::size_t i) {
      return columns[i] < row->entries.size() ? read(row->entries[columns[i]]) : Entry(0);
    });
  return eliminator.run();
}

}  // namespace

Row::Row(std::vector<Number> numbers, bool equality) : entries(std::move(numbers)), is_equality(equality) {
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const std::uint64_t bit = i == 0 || entries[i].is_zero() ? 0 : std::uint64_t{1} << (i % 64);
    if (is_equality || entries[i].sign() > 0) positive |= bit;
    if (is_equality || entries[i].sign() < 0) negative |= bit;
    is_small &= entries[i].value().is_small();
  }
}

bool has_no_solution(const std::vector<Row>& rows, std::size_t width) {
  std::uint64_t used = 0;
  const std::vector<const Row*> kept = opposed_rows(rows, used);
  if (kept.empty()) return false;
  std::vector<std::size_t> columns{0};
  for (std::size_t i = 1; i < width; ++i)
    if ((used >> (i % 64) & 1) != 0) columns.push_back(i);
  if (std::all_of(kept.begin(), kept.end(), [](const Row* row) { return row->is_small; }))
    if (const std::optional<bool> verdict =
            refute<std::int64_t>(kept, columns, [](const Number& entry) { return entry.small(); }))
      return *verdict;
  return refute<Number>(kept, columns, [](const Number& entry) { return entry; }).value_or(false);
}

}  // namespace primrec::optimize
