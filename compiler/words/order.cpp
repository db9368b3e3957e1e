#include "compiler/words/order.h"

namespace primrec::words {
namespace {

using Kind = Symbol::Kind;

// A term of a fixed size under construction.
class Draft {
 public:
  Draft(Term& term, Recursiveness recursiveness)
      : term_(term), recursiveness_(recursiveness), size_(term.size()) {}

  // Replaces the last symbol that has a possible successor, and drops those after it.
  bool raise_last_possible() {
    while (!term_.empty()) {
      const Symbol last = term_.back();
      term_.pop_back();
      pending_.resize(pending_.size() - last.part_count());
      if (append_from(next_symbol(last, recursiveness_))) return true;
      pending_.push_back(last.arity);
    }
    return false;
  }

  void grow() { ++size_; }

  void complete() {
    while (!pending_.empty()) {
      const std::uint32_t arity = pending_.back();
      pending_.pop_back();
      append_from(first_symbol(arity));
    }
  }

 private:
  // Every arity has terms of every size, so only the number of unwritten parts decides what is possible.
  bool append_from(Symbol symbol) {
    const std::size_t room = size_ - term_.size() - 1;
    for (;; symbol = next_symbol(symbol, recursiveness_)) {
      const std::size_t unwritten = pending_.size() + symbol.part_count();
      if (unwritten <= room && (unwritten != 0 || room == 0)) break;
      if (symbol.kind == Kind::composition) return false;
    }
    term_.push_back(symbol);
    for (std::uint32_t part = symbol.part_count(); part-- > 0;)
      pending_.push_back(symbol.arity_of_part(part));
    return true;
  }

  Term& term_;
  Recursiveness recursiveness_;
  std::size_t size_;
  std::vector<std::uint32_t> pending_;  // the arities of the unwritten parts, the next one last
};

}  // namespace

Symbol next_symbol(const Symbol& symbol, Recursiveness recursiveness) {
  const auto [kind, arity, index] = symbol;
  if (kind == Kind::zero && arity == 1) return {Kind::successor, arity};
  if (kind <= Kind::projection && index < arity) return {Kind::projection, arity, index + 1};
  if (kind < Kind::recursion && arity > 0) return {Kind::recursion, arity};
  if (kind < Kind::minimisation && recursiveness == Recursiveness::general)
    return {Kind::minimisation, arity};
  return {Kind::composition, arity, kind == Kind::composition ? index + 1 : 0};
}

void advance(Term& term, Recursiveness recursiveness) {
  Draft draft(term, recursiveness);
  if (!draft.raise_last_possible()) draft.grow();
  draft.complete();
}

}  // namespace primrec::words
