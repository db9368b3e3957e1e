#pragma once

#include <vector>

#include "compiler/optimize/algebra/number.h"

namespace primrec::optimize {

// entries[0] + entries[1] * x1 + entries[2] * x2 + … is at least 0, or is 0. All are integers.
struct Row {
  Row(std::vector<Number> numbers, bool equality);

  std::vector<Number> entries;
  bool is_equality;
  bool is_small = true;  // every entry fits a word
  // The columns that it bounds from below and from above, as bits modulo 64.
  std::uint64_t positive = 0;
  std::uint64_t negative = 0;
};

// Fourier–Motzkin elimination, rounding as it goes. True proves that no integers satisfy the rows; false
// proves nothing.  No row has more than `width` entries.
bool has_no_solution(const std::vector<Row>& rows, std::size_t width);

}  // namespace primrec::optimize
