#pragma once

#include <unordered_map>

#include "compiler/optimize/algebra/elimination.h"
#include "compiler/optimize/algebra/normal_form.h"
#include "compiler/optimize/algebra/samples.h"

namespace primrec::optimize {

// A stack of facts about pure integers, and a search for a contradiction in them. Each monomial is an unknown
// of a linear system; axioms tie the unknowns together, and choices are split into cases as needed.
class Prover {
 public:
  // Work is paid for from `fuel`.
  Prover(NormalForm& normal_form, std::int64_t& fuel) : normal_form_(normal_form), fuel_(fuel) {}

  void add_fact(const Expr& condition, bool truth);
  void remove_last_fact();

  // True proves that under the facts the condition cannot have this truth value. False proves nothing.
  bool rules_out(const Expr& condition, bool truth);

 private:
  // A `choose` with a known truth value, whose cases have not been told apart.
  struct Choice {
    Expr expr;
    bool truth;
    bool split = false;
  };

  struct Mark {
    std::size_t columns;
    std::size_t rows;
    std::size_t choices;
  };

  struct Fact {
    Expr condition;
    bool truth;
    Samples::Set models;                   // the samples that satisfy it and all before it
    std::optional<Mark> before_rows = {};  // its rows are made only when a proof is tried
  };

  Samples::Set models() const { return facts_.empty() ? Samples::all : facts_.back().models; }
  Mark mark() const { return {columns_.size(), rows_.size(), choices_.size()}; }
  void undo(const Mark& mark);
  void assume(const Expr& condition, bool truth);
  void assume_choice(const Expr& choice, bool truth);
  // For sign * polynomial + offset.
  void add_row(const Polynomial& polynomial, bool is_equality, std::int64_t sign = 1,
               std::int64_t offset = 0);
  std::size_t column_of(const Monomial& monomial);
  void introduce_atom(const Expr& atom);
  void introduce_product(const Monomial& monomial);
  std::optional<std::size_t> find_column(const Monomial& monomial) const;

  bool refute(int depth);
  bool refute_rows();
  std::vector<Row> row_products() const;
  std::optional<std::size_t> next_choice() const;

  NormalForm& normal_form_;
  std::int64_t& fuel_;
  Samples samples_;
  std::vector<Fact> facts_;
  std::vector<Monomial> columns_{Monomial()};
  std::vector<Row> rows_;
  std::vector<Choice> choices_;
  std::unordered_map<Expr, Exprs> axioms_;
  int cases_left_ = 0;
};

}  // namespace primrec::optimize
