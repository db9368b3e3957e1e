#include "compiler/optimize/algebra/prover.h"

#include <algorithm>

#include "compiler/optimize/algebra/axioms.h"

namespace primrec::optimize {
namespace {

// Dropping a fact is always safe, so these bound the work and nothing else.
constexpr std::uint64_t largest_fact = 2000;
constexpr std::size_t most_columns = 64;
constexpr std::size_t most_explained_columns = 36;
constexpr std::size_t most_products = 60;
constexpr int deepest_split = 12;
constexpr int most_cases = 120;

// Entry (a, b) is the column of the product of columns a and b, or `absent`.
class ProductTable {
 public:
  explicit ProductTable(std::size_t width)
      : width_(width), products_(width * width, absent), is_factor_(width) {
    for (std::size_t column = 0; column < width; ++column) set(0, column, column);
  }

  void set(std::size_t a, std::size_t b, std::size_t product) {
    products_[a * width_ + b] = products_[b * width_ + a] = product;
    if (a != 0) is_factor_[a] = is_factor_[b] = true;
  }

  bool can_multiply(const Row& row) const {
    for (std::size_t i = 1; i < row.entries.size(); ++i)
      if (!is_factor_[i] && !row.entries[i].is_zero()) return false;
    return true;
  }

  // Empty if it needs a monomial that is no column.
  std::optional<Row> multiply(const Row& a, const Row& b) const {
    std::vector<Number> product;
    for (std::size_t i = a.entries.size(); i-- > 0;) {
      if (a.entries[i].is_zero()) continue;
      for (std::size_t j = b.entries.size(); j-- > 0;) {
        if (b.entries[j].is_zero()) continue;
        const std::size_t column = products_[i * width_ + j];
        if (column == absent) return {};
        product.resize(width_);
        product[column] = product[column] + a.entries[i] * b.entries[j];
      }
    }
    return Row(std::move(product), a.is_equality || b.is_equality);
  }

 private:
  static constexpr std::size_t absent = SIZE_MAX;
  std::size_t width_;
  std::vector<std::size_t> products_;
  std::vector<bool> is_factor_;
};

}  // namespace

void Prover::add_fact(const Expr& condition, bool truth) {
  facts_.push_back({condition, truth, models() == 0 ? 0 : models() & samples_.where(condition, truth)});
}

void Prover::remove_last_fact() {
  if (facts_.back().before_rows) undo(*facts_.back().before_rows);
  facts_.pop_back();
}

void Prover::assume(const Expr& condition, bool truth) {
  if (condition.size() > largest_fact || !is_pure_integer(condition)) return;
  if (condition.is(Op::choose)) return assume_choice(condition, truth);
  const bool compares = is_comparison(condition);
  const Polynomial& value = compares ? normal_form_.margin(condition) : normal_form_.polynomial(condition);
  if (compares && condition.is(Op::less))
    return truth ? add_row(value, false) : add_row(value, false, -1, -1);
  if (truth == compares) return add_row(value, true);
  if (value.is_constant()) return add_row(value.is_zero() ? -1 : 0, false);
  const Expr left = compares ? condition[0] : condition;
  const Expr right = compares ? condition[1] : Operand(0);
  if (right.is_constant(0) && left.type() == Type::nat) return add_row(value, false, compares ? -1 : 1, -1);
  choices_.push_back({either(less(left, right), less(right, left)), true});
}

void Prover::assume_choice(const Expr& choice, bool truth) {
  for (const bool taken : {true, false}) {
    const Expr& other = choice[taken ? 2 : 1];
    if (!other.is(Op::constant) || other.is_constant(0) != truth) continue;
    assume(choice[0], taken);
    return assume(choice[taken ? 1 : 2], truth);
  }
  choices_.push_back({choice, truth});
}

void Prover::undo(const Mark& mark) {
  columns_.resize(mark.columns);
  rows_.erase(rows_.begin() + static_cast<std::ptrdiff_t>(mark.rows), rows_.end());
  choices_.resize(mark.choices);
}

void Prover::add_row(const Polynomial& polynomial, bool is_equality, std::int64_t sign, std::int64_t offset) {
  if (columns_.size() + polynomial.terms().size() > most_columns) return;
  const Number scale = polynomial.denominator();
  std::vector<Number> entries;
  entries.reserve(columns_.size() + polynomial.terms().size());
  entries.push_back(scale * offset);
  for (const auto& [monomial, coefficient] : polynomial.terms()) {
    const std::size_t column = column_of(monomial);
    entries.resize(std::max(entries.size(), column + 1));
    entries[column] = entries[column] + coefficient * scale * sign;
  }
  rows_.emplace_back(std::move(entries), is_equality);
}

std::optional<std::size_t> Prover::find_column(const Monomial& monomial) const {
  const auto found = std::find(columns_.begin(), columns_.end(), monomial);
  if (found == columns_.end()) return {};
  return found - columns_.begin();
}

std::size_t Prover::column_of(const Monomial& monomial) {
  if (const std::optional<std::size_t> known = find_column(monomial)) return *known;
  const std::size_t column = columns_.size();
  columns_.push_back(monomial);
  if (std::all_of(monomial.begin(), monomial.end(),
                  [](const Expr& atom) { return atom.type() == Type::nat; })) {
    std::vector<Number> entries(column + 1);
    entries[column] = 1;
    rows_.emplace_back(std::move(entries), false);
  }
  if (column > most_explained_columns) return column;
  if (monomial.size() == 1) {
    introduce_atom(monomial[0]);
  } else {
    introduce_product(monomial);
  }
  return column;
}

void Prover::introduce_atom(const Expr& atom) {
  if (atom.operands().empty()) return;
  auto [known, is_new] = axioms_.try_emplace(atom);
  Exprs& axioms = known->second;
  if (is_new) axioms = axioms_of(atom);
  for (const Expr& axiom : axioms) assume(axiom, true);
  for (std::size_t column = 1; columns_[column].size() != 1 || columns_[column][0] != atom; ++column)
    if (columns_[column].size() == 1)
      if (const Expr axiom = axiom_of_pair(columns_[column][0], atom)) assume(axiom, true);
}

void Prover::introduce_product(const Monomial& monomial) {
  for (const Expr& atom : monomial) column_of({atom});
  if (monomial.size() <= 4)
    for (const Expr& atom : monomial) column_of(*cofactor(monomial, {atom}));
  if (monomial.size() != 2 || monomial[0] != monomial[1]) return;
  // No integer lies strictly between 0 and 1, or between -1 and 0.
  for (const std::int64_t side : {-1, 1})
    add_row(Polynomial(monomial, 1) + Polynomial({monomial[0]}, side), false);
}

bool Prover::rules_out(const Expr& condition, bool truth) {
  if (--fuel_ <= 0 || (models() != 0 && (models() & samples_.where(condition, truth)) != 0)) return false;
  for (Fact& fact : facts_) {
    if (fact.before_rows) continue;
    fact.before_rows = mark();
    assume(fact.condition, fact.truth);
  }
  const Mark before = mark();
  assume(condition, truth);
  cases_left_ = most_cases;
  const bool refuted = refute(0);
  undo(before);
  return refuted;
}

bool Prover::refute(int depth) {
  if (--cases_left_ < 0) return false;
  if (refute_rows()) return true;
  const std::optional<std::size_t> position = next_choice();
  if (!position || depth == deepest_split) return false;
  const Choice choice = choices_[*position];
  choices_[*position].split = true;
  bool refuted = true;
  for (const bool taken : {true, false}) {
    const Mark before = mark();
    assume(choice.expr[0], taken);
    assume(choice.expr[taken ? 1 : 2], choice.truth);
    refuted = refute(depth + 1);
    undo(before);
    if (!refuted) break;
  }
  choices_[*position].split = false;
  return refuted;
}

// The latest is the nearest to the question.
std::optional<std::size_t> Prover::next_choice() const {
  for (std::size_t position = choices_.size(); position-- > 0;)
    if (!choices_[position].split) return position;
  return {};
}

bool Prover::refute_rows() {
  fuel_ -= static_cast<std::int64_t>(1 + rows_.size() * columns_.size() / 16);
  if (has_no_solution(rows_, columns_.size())) return true;
  const Mark before = mark();
  for (Row& product : row_products()) rows_.push_back(std::move(product));
  if (rows_.size() == before.rows) return false;
  fuel_ -= static_cast<std::int64_t>(rows_.size() * columns_.size() / 8);
  const bool refuted = has_no_solution(rows_, columns_.size());
  undo(before);
  return refuted;
}

// A product of two facts is a fact. Only those that bring no new monomial can help.
std::vector<Row> Prover::row_products() const {
  if (std::all_of(columns_.begin(), columns_.end(), [](const Monomial& atoms) { return atoms.size() < 2; }))
    return {};
  ProductTable table(columns_.size());
  for (std::size_t column = 1; column < columns_.size(); ++column) {
    if (columns_[column].size() < 2) continue;
    for (const Expr& atom : columns_[column]) {
      const std::optional<std::size_t> left = find_column({atom});
      const std::optional<std::size_t> right = find_column(*cofactor(columns_[column], {atom}));
      if (left && right) table.set(*left, *right, column);
    }
  }
  std::vector<const Row*> factors;
  for (const Row& row : rows_)
    if (table.can_multiply(row)) factors.push_back(&row);
  std::vector<Row> products;
  for (std::size_t i = factors.size(); i-- > 0;)
    for (std::size_t j = 0; j <= i && products.size() < most_products; ++j)
      if (std::optional<Row> product = table.multiply(*factors[i], *factors[j]))
        products.push_back(std::move(*product));
  return products;
}

}  // namespace primrec::optimize
