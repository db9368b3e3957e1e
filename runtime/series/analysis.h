#pragma once

#include "runtime/series/term.h"

namespace primrec::runtime::series {

// A term whose value number j belongs to the index first + stride * j.
struct Strand {
  Value first;
  std::int64_t stride;
  Term term;
};

// A run of indices on which a formula has one form.
struct Piece {
  enum class Kind : std::uint8_t {
    structured,    // the sum of its strands
    unstructured,  // to be evaluated one index at a time
    pole,          // its first index divides by zero
  };

  Kind kind;
  Value first;
  std::optional<Value> end;  // empty if it has none
  std::vector<Strand> strands = {};
};

// The piece that starts at an index.
Piece analyse(Context& context, const Value& formula, const Value& first);

}  // namespace primrec::runtime::series
