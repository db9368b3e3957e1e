#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "runtime/exact/closure.h"
#include "runtime/support/context.h"

namespace primrec::runtime::digits {

// The digits of a `prcn` or `sprcn` form, or of its negation. The closure is borrowed.
struct DigitFunction {
  const Closure* closure;
  bool is_signed;
  bool negated = false;

  void fill(Context& context, const DigitBlock& block, Carry& carry) const;
  // The same, on all cores if that pays.
  void fill_in_parallel(Context& context, const DigitBlock& block, Carry& carry) const;
};

// Digits that can be had at any position without those before: a digit function, or the sum of two.
struct LocalDigits {
  DigitFunction first;
  std::optional<DigitFunction> second;
  bool negated = false;  // of the whole, since addition rounds its carries one way

  bool carries() const { return first.closure->carries() || (second && second->closure->carries()); }
};

// Reads local digits. It takes up where it stopped if a block follows a whole number of words.
class Reader {
 public:
  explicit Reader(const LocalDigits& source) : source_(source) {}

  void read(Context& context, const DigitBlock& block);

 private:
  struct Operand {
    Carry carry;
    // In their low bits, the digits that were read ahead of the sum.
    std::uint64_t plus = 0;
    std::uint64_t minus = 0;

    void start(Context& context, const DigitFunction& function, std::uint64_t position);
    void read(Context& context, const DigitFunction& function, const DigitBlock& block);
  };

  void read_sum(Context& context, const DigitBlock& block);

  LocalDigits source_;
  std::array<Operand, 2> operands_;
  std::uint64_t resumes_at_ = 0;
};

}  // namespace primrec::runtime::digits
