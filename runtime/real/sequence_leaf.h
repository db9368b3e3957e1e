#pragma once

#include <vector>

#include "runtime/real/node.h"
#include "runtime/real/sequence.h"

namespace primrec::runtime::real {

// The limit of a sequence with a modulus.
class SequenceLeaf final : public Leaf {
 public:
  // If the modulus is a promise, this many digits are exactly those of the paper's theorem.
  static constexpr std::uint64_t fixed_digits = 64;

  explicit SequenceLeaf(Ref<Sequence> sequence) : sequence_(std::move(sequence)) {}

  bool promised() const { return sequence_->promised(); }

  Ball enclose(Context& context, std::int64_t bits, const Ball* earlier) override;
  Ball enclose_afresh(Context& context, std::int64_t bits) override;
  double terms_for(Context& context, std::int64_t bits) override;

  // r(n) = floor(a(n+1) 2^n + 1/2), where a(n) = q(max(C(1), ..., C(n+1))), for n up to `fixed_digits`.
  Value fixed_numerator(Context& context, std::uint64_t position);
  // Reports that the fixed digits lead away from what a later element says.
  [[noreturn]] void refuse_fixed_digits(Context& context);

 private:
  struct Element {
    Value index;
    Ball ball;
  };
  // An element at or after C(promised_bits).
  struct Probe {
    Element element;
    std::int64_t promised_bits;
  };

  Element element(Context& context, Value index, std::int64_t bits);
  Integer rounded(Context& context, const Element& known, std::int64_t bits);
  void check_later(Context& context, const Element& known, std::int64_t bits, std::int64_t promised_bits);
  static void check_pair(Context& context, const Probe& a, const Probe& b);
  void probe_low_precisions(Context& context, const Value& costly, std::int64_t bits);
  void fix_next_digit(Context& context);

  Ref<Sequence> sequence_;
  std::vector<Probe> probes_;
  std::int64_t next_probed_bits_ = 1;
  // Of the last enclosure.
  Value best_index_;
  std::int64_t best_bits_ = 0;
  std::vector<Value> fixed_numerators_;
  Element last_fixed_;
};

// The sequence of a `limit` form.
Ref<Sequence> sequence_of_closures(Value element, Value modulus);

}  // namespace primrec::runtime::real
