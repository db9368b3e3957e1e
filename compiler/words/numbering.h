#pragma once

#include <map>

#include "compiler/words/order.h"
#include "runtime/exact/value.h"
#include "runtime/support/context.h"

namespace primrec::words {

// Counting takes time in the fourth power of the size, so a larger term fails as a limit.
inline constexpr std::size_t most_numbered_nodes = 200;

// Numbers the terms of each arity from 1, in their order, by counting those that come before.
class Numbering {
 public:
  Numbering(runtime::Context& context, Recursiveness recursiveness)
      : context_(context), recursiveness_(recursiveness) {}

  Term term(std::uint32_t arity, const runtime::Value& number);
  runtime::Value number(const Term& term);

 private:
  // For 0, 1, 2, ... nodes in all.
  using Counts = std::vector<runtime::Value>;
  // Gets a symbol and the number of terms that go on with it. Returns whether to take it.
  using Chooser = FunctionRef<bool(const Symbol&, const runtime::Value&)>;

  // Of rows of `length` terms of one arity, at least up to `nodes`.
  const Counts& rows(std::uint32_t arity, std::uint32_t length, std::size_t nodes);
  runtime::Value count_terms(std::uint32_t arity, std::size_t nodes);
  runtime::Value count_parts(const Symbol& symbol, std::size_t nodes);
  runtime::Value count_pairs(const Counts& first, const Counts& second, std::size_t nodes);
  // Writes a term of that size, offering the possible symbols for each node in their order.
  Term walk(std::uint32_t arity, std::size_t size, Chooser choose);

  runtime::Context& context_;
  Recursiveness recursiveness_;
  std::map<std::pair<std::uint32_t, std::uint32_t>, Counts> rows_;
};

}  // namespace primrec::words
