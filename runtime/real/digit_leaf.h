#pragma once

#include <optional>
#include <vector>

#include "runtime/digits/reader.h"
#include "runtime/real/node.h"

namespace primrec::runtime::real {

// The partial sum that ends with the block's last digit, whose weight is 2^-bits, as a ball that holds the
// limit. `head` counts units of the place before the block.
Ball sum_of_digits(Context& context, Integer head, const DigitBlock& block, std::int64_t bits);

// A `prcn` or `sprcn` form.
class DigitLeaf final : public Leaf {
 public:
  DigitLeaf(Value integer, Value closure, bool is_signed)
      : integer_(std::move(integer)), closure_(std::move(closure)), is_signed_(is_signed) {}

  const Value& integer() const { return integer_; }
  digits::DigitFunction function() const { return {&closure_.as<Closure>(), is_signed_}; }

  // The midpoint is the partial sum of exactly `bits` digits.
  Ball enclose(Context& context, std::int64_t bits, const Ball* earlier) override;
  Ball enclose_afresh(Context& context, std::int64_t bits) override;

  // One digit, in constant time on average even if the function carries a recursion along.
  int digit(Context& context, std::uint64_t position);

 private:
  Ball extended(Context& context, std::int64_t bits, const Ball* earlier, Carry& carry) const;
  void extend_prefix(Context& context, std::uint64_t last);

  Value integer_;
  Value closure_;
  bool is_signed_;
  Carry carry_;

  // For `digit`: the digits from 1 on, and where the recursion stopped.
  std::vector<std::int8_t> prefix_;
  Charge prefix_charge_;
  Carry prefix_carry_;
};

// A number whose digits are local, and the forms that they come from.
struct LocalNumber {
  digits::LocalDigits digits;
  std::array<DigitLeaf*, 2> leaves;

  Value integer_part(Context& context) const;
  int digit(Context& context, std::uint64_t position) const;
  // The sum of the operands' digits at one position.
  int column(Context& context, std::uint64_t position) const;
};

// Recognises a digit form, a sum or difference of two, and negations of these. The result borrows from `x`.
std::optional<LocalNumber> as_local(const Value& x);

}  // namespace primrec::runtime::real
