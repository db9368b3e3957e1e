#pragma once

#include <cstdint>

#include "runtime/digits/reader.h"
#include "runtime/real/output.h"

// An RCN is a `prcn` form whose digits may never come, so nothing here asks for a digit ahead of need.
namespace primrec::runtime::generalised {

// `counter` is the digit function's turn counter: see kernels.h.
Value make_rcn(Context& context, Value integer, Value digits, Value counter);
bool is_rcn(const Value& x);

// Reads single digits, fastest in rising order. The RCN must outlive it.
class RcnDigits {
 public:
  explicit RcnDigits(const Value& rcn);
  int read(Context& context, std::uint64_t position);

 private:
  digits::DigitFunction function_;
  Carry carry_;
};

// What is left of `fuel` after the searches of digits `first` to `last`.
Value fuel_after_digits(Context& context, const Value& rcn, std::uint64_t first, std::uint64_t last,
                        Value fuel);

// As `write_digits` and `write_unsigned_digits`, but each digit is written as soon as it is known.
void write_rcn_digits(Context& context, const Value& rcn, std::uint64_t first, std::uint64_t count,
                      TextSink sink);
void write_unsigned_rcn_digits(Context& context, const Value& rcn, std::uint64_t first, std::uint64_t count,
                               TextSink sink);

}  // namespace primrec::runtime::generalised
