#include "compiler/words/numbering.h"

#include <bit>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"

namespace primrec::words {
namespace {

using runtime::Value;
using Kind = Symbol::Kind;

void check_size(std::size_t nodes) {
  if (nodes > most_numbered_nodes)
    throw runtime::Error(
        runtime::Failure::memory,
        "only terms of up to " + std::to_string(most_numbered_nodes) + " nodes are numbered");
}

}  // namespace

const Numbering::Counts& Numbering::rows(std::uint32_t arity, std::uint32_t length, std::size_t nodes) {
  Counts& counts = rows_[{arity, length}];
  for (std::size_t next = counts.size(); next <= nodes; ++next) {
    Value count = length == 0 && next == 0 ? 1 : 0;
    if (length == 1 && next >= 1) count = count_terms(arity, next);
    if (length > 1 && next >= length)
      count = count_pairs(rows(arity, 1, next - length + 1), rows(arity, length - 1, next - 1), next);
    counts.push_back(std::move(count));
  }
  return counts;
}

Value Numbering::count_terms(std::uint32_t arity, std::size_t nodes) {
  Value count;
  for (Symbol symbol = first_symbol(arity); symbol.kind != Kind::composition || symbol.part_count() < nodes;
       symbol = next_symbol(symbol, recursiveness_))
    count = runtime::add(context_, count, count_parts(symbol, nodes - 1));
  return count;
}

// After the first part, the others have one arity.
Value Numbering::count_parts(const Symbol& symbol, std::size_t nodes) {
  const std::uint32_t parts = symbol.part_count();
  if (parts == 0 || nodes < parts) return parts == 0 && nodes == 0 ? 1 : 0;
  return count_pairs(rows(symbol.arity_of_part(0), 1, nodes - parts + 1),
                     rows(symbol.arity_of_part(1), parts - 1, nodes - 1), nodes);
}

// A count that is missing must be one whose partner is 0.
Value Numbering::count_pairs(const Counts& first, const Counts& second, std::size_t nodes) {
  context_.poll();
  Value count;
  for (std::size_t own = 0; own <= nodes && own < first.size(); ++own)
    if (nodes - own < second.size() && !first[own].is_zero())
      count = runtime::add(context_, count, runtime::multiply(context_, first[own], second[nodes - own]));
  return count;
}

Term Numbering::walk(std::uint32_t arity, std::size_t size, Chooser choose) {
  struct Unwritten {
    std::uint32_t arity;
    Counts later;  // the ways to write all the parts that follow it
  };
  Term term;
  std::vector<Unwritten> pending = {{arity, {1}}};
  while (!pending.empty()) {
    Unwritten next = std::move(pending.back());
    pending.pop_back();
    const std::size_t room = size - term.size() - 1;
    const auto ways_after = [&](const Symbol& symbol) {
      Counts parts;
      for (std::size_t nodes = 0; nodes + pending.size() <= room; ++nodes)
        parts.push_back(count_parts(symbol, nodes));
      return count_pairs(parts, next.later, room);
    };
    Symbol symbol = first_symbol(next.arity);
    while (!choose(symbol, ways_after(symbol))) symbol = next_symbol(symbol, recursiveness_);
    term.push_back(symbol);

    for (std::uint32_t part = symbol.part_count(); part-- > 0;) {
      const Counts& own = rows(symbol.arity_of_part(part), 1, room - pending.size() - part);
      pending.push_back({symbol.arity_of_part(part), std::exchange(next.later, {})});
      for (std::size_t nodes = 0; part != 0 && nodes + part <= room; ++nodes)
        next.later.push_back(count_pairs(own, pending.back().later, nodes));
    }
  }
  return term;
}

Term Numbering::term(std::uint32_t arity, const Value& number) {
  // No node has more symbols to choose from, so this refuses a huge number before any counting.
  const std::uint64_t most_symbols = arity + 2 * most_numbered_nodes + 5;
  check_size(runtime::bit_count(number) / std::bit_width(most_symbols));
  Value before = runtime::subtract(context_, number, 1);
  const auto is_among = [&](const Value& count) {
    if (runtime::compare(context_, before, count) < 0) return true;
    before = runtime::subtract(context_, before, count);
    return false;
  };
  std::size_t size = 1;
  while (!is_among(rows(arity, 1, size)[size])) check_size(++size);
  return walk(arity, size, [&](const Symbol&, const Value& count) { return is_among(count); });
}

Value Numbering::number(const Term& term) {
  check_size(term.size());
  const std::uint32_t arity = term.front().arity;
  Value number = 1;
  for (std::size_t size = 1; size < term.size(); ++size)
    number = runtime::add(context_, number, rows(arity, 1, size)[size]);
  auto wanted = term.begin();
  walk(arity, term.size(), [&](const Symbol& symbol, const Value& count) {
    const bool found = symbol == *wanted;
    if (found) {
      ++wanted;
    } else {
      number = runtime::add(context_, number, count);
    }
    return found;
  });
  return number;
}

}  // namespace primrec::words
