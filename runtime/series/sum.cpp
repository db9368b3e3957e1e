#include "runtime/series/sum.h"

#include <algorithm>
#include <bit>

#include "runtime/exact/integer.h"
#include "runtime/series/dyadic.h"
#include "runtime/series/negligible.h"
#include "runtime/series/term_by_term.h"

namespace primrec::runtime::series {
namespace {

constexpr std::size_t max_parts = 256;

Value larger(Context& context, const Value& a, const Value& b) { return compare(context, a, b) < 0 ? b : a; }

Value end_within(Context& context, const Piece& piece, const Value& to) {
  return piece.end && compare(context, *piece.end, to) < 0 ? *piece.end : to;
}

void check_defined(Context& context, const Piece& piece) {
  if (piece.kind != Piece::Kind::pole) return;
  const std::string place = piece.first.is_small() ? " at index " + to_text(context, piece.first) : "";
  throw Error(Failure::program, "division by zero" + place);
}

bool has_ratio(const Piece& piece) {
  return piece.kind == Piece::Kind::structured &&
         std::ranges::all_of(piece.strands, &Term::is_hypergeometric, &Strand::term);
}

template <class T>
T proved(std::optional<T> bound) {
  if (bound) return std::move(*bound);
  throw Error(Failure::program,
              std::string("the terms shrink too slowly for a tail bound to be proved") + modulus_advice);
}

}  // namespace

void Sum::reach(Context& context, const std::optional<Value>& to) {
  while (parts_.empty() || parts_.back().piece.end) {
    const Value next = parts_.empty() ? first_ : *parts_.back().piece.end;
    if (to && compare(context, next, *to) >= 0) return;
    Piece piece = parts_.size() < max_parts ? analyse(context, formula_, next)
                                            : Piece{Piece::Kind::unstructured, next, std::nullopt};
    std::erase_if(piece.strands, [&](const Strand& strand) {
      return piece.end && compare(context, strand.first, *piece.end) >= 0;
    });
    parts_.push_back({std::move(piece), std::nullopt});
  }
}

std::vector<StrandSum>& Sum::sums_of(Context& context, Part& part) {
  check_defined(context, part.piece);
  if (part.sums) return *part.sums;
  std::vector<StrandSum> sums;
  for (const Strand& strand : part.piece.strands) sums.emplace_back(context, strand, part.piece.end);
  return part.sums.emplace(std::move(sums));
}

std::size_t Sum::strand_count() const {
  std::size_t count = 0;
  for (const Part& part : parts_) count += std::max<std::size_t>(part.piece.strands.size(), 1);
  return count;
}

Approximation Sum::approximate(Context& context, const Value& from, const Value& to, std::int64_t bits) {
  reach(context, to);
  // Each strand errs once in its own sum, and once when that is added.
  const std::int64_t each = bits + 1 + std::bit_width(strand_count());
  Approximation total;
  for (Part& part : parts_) {
    const Value low = larger(context, from, part.piece.first), high = end_within(context, part.piece, to);
    if (compare(context, low, high) >= 0) continue;
    if (part.piece.kind == Piece::Kind::unstructured) {
      const Value end = without_negligible_end(context, formula_, low, high, each + 1);
      total = add(context, total, sum_in_fixed_point(context, *term_, low, end, each + 1), each);
    }
    for (StrandSum& sum : sums_of(context, part))
      total = add(context, total, sum.approximate(context, low, high, each), each);
  }
  return total;
}

Value Sum::terms_for(Context& context, const Value& to, std::int64_t bits) {
  reach(context, to);
  Value total;
  for (Part& part : parts_) {
    const Value& low = part.piece.first;
    const Value high = end_within(context, part.piece, to);
    if (compare(context, low, high) >= 0) break;
    if (part.piece.kind == Piece::Kind::unstructured)
      total = add(context, total,
                  subtract(context, without_negligible_end(context, formula_, low, high, bits), low));
    for (StrandSum& sum : sums_of(context, part))
      total = add(context, total, sum.terms_for(context, high, bits));
  }
  return total;
}

Value Sum::exact(Context& context, const Value& to) {
  reach(context, to);
  Value total;
  for (Part& part : parts_) {
    const Value high = end_within(context, part.piece, to);
    if (compare(context, part.piece.first, high) >= 0) break;
    if (part.piece.kind == Piece::Kind::unstructured)
      total = add(context, total, sum_exactly(context, *term_, part.piece.first, high));
    for (StrandSum& sum : sums_of(context, part)) total = add(context, total, sum.exact(context, high));
  }
  return total;
}

const char* Sum::why_unbounded(Context& context) {
  reach(context, std::nullopt);
  const Piece& last = parts_.back().piece;
  check_defined(context, last);
  if (!has_ratio(last))
    return "no tail bound was found: the ratio of consecutive terms is not a recognised rational function";
  for (const Strand& strand : last.strands)
    if (!shrinks(context, strand.term))
      return "no tail bound was found: the ratio of consecutive terms does not tend to less than 1";
  return nullptr;
}

Value Sum::negligible_from(Context& context, std::int64_t bits) {
  reach(context, std::nullopt);
  const std::int64_t each = bits + std::bit_width(strand_count());
  // The last part that matters decides.
  for (auto part = parts_.rbegin(); part != parts_.rend(); ++part) {
    if (part->piece.kind == Piece::Kind::unstructured) return proved(part->piece.end);
    std::optional<Value> index;
    for (StrandSum& sum : sums_of(context, *part)) {
      const Value own = proved(sum.negligible_from(context, each));
      if (compare(context, own, sum.first()) > 0) index = larger(context, index.value_or(own), own);
    }
    if (index) return *index;
  }
  return first_;
}

std::optional<Value> Sum::cheaply_negligible_from(Context& context, std::int64_t bits) {
  reach(context, std::nullopt);
  if (!std::ranges::all_of(parts_, has_ratio, &Part::piece)) return {};
  try {
    return negligible_from(context, bits);
  } catch (const Error& error) {
    if (error.failure() != Failure::program) throw;
    return {};
  }
}

Linear Sum::negligible_from(Context& context) {
  reach(context, std::nullopt);
  Linear index{0, parts_.back().piece.first};
  for (StrandSum& sum : sums_of(context, parts_.back())) {
    const Linear own = proved(sum.negligible_from(context));
    index = {larger(context, index.slope, own.slope), larger(context, index.offset, own.offset)};
  }
  return index;
}

}  // namespace primrec::runtime::series
