#include "runtime/series/sequences.h"

#include "runtime/exact/integer.h"
#include "runtime/series/dyadic.h"

namespace primrec::runtime::series {
namespace {

class Series : public Sequence {
 public:
  explicit Series(Sum sum) : sum_(std::move(sum)) {}

  Value exact(Context& context, const Value& index) override {
    return sum_.exact(context, end(context, index));
  }

 protected:
  Value end(Context& context, const Value& count) const { return add(context, sum_.first(), count); }

  Sum sum_;
};

class ProvedSeries final : public Series {
 public:
  using Series::Series;

  bool promised() const override { return false; }
  Value modulus(Context& context, std::uint64_t bits) override {
    return subtract(context, sum_.negligible_from(context, static_cast<std::int64_t>(bits)), sum_.first());
  }
  Approximation approximate(Context& context, const Value& index, std::uint64_t bits) override {
    return sum_.approximate(context, sum_.first(), end(context, index), static_cast<std::int64_t>(bits));
  }
};

// Checking a promise and finding the first digits both ask for one index after another, so a sum is kept and
// extended.
class PromisedSeries final : public Series {
 public:
  PromisedSeries(Sum sum, Ref<const Closure> modulus)
      : Series(std::move(sum)), modulus_(std::move(modulus)) {}

  bool promised() const override { return true; }
  Value modulus(Context& context, std::uint64_t bits) override {
    const Value count = modulus_->call(context, {Value::from_unsigned(bits)});
    return sign(count) < 0 ? 0 : count;
  }
  Approximation approximate(Context& context, const Value& index, std::uint64_t bits) override;
  Value terms_for(Context& context, const Value& index, std::uint64_t bits) override {
    return sum_.terms_for(context, end(context, index), static_cast<std::int64_t>(bits));
  }
  std::optional<Value> witness(Context& context, const Value& index, std::uint64_t bits) override;

 private:
  // A fresh sum takes half of the error allowed, and its extensions share the other half.
  static constexpr int extension_bits = 12;

  struct Kept {
    Value count;
    std::int64_t bits = -1;
    Approximation sum;
    int extensions = 0;
  };

  const Kept* best_start(Context& context, const Value& count, std::int64_t bits) const;

  Ref<const Closure> modulus_;
  Kept finest_;
  Kept latest_;
};

const PromisedSeries::Kept* PromisedSeries::best_start(Context& context, const Value& count,
                                                       std::int64_t bits) const {
  const Kept* best = nullptr;
  for (const Kept* kept : {&latest_, &finest_})
    if (kept->bits >= bits && kept->extensions < 1 << extension_bits &&
        compare(context, kept->count, count) <= 0 &&
        (!best || compare(context, kept->count, best->count) > 0))
      best = kept;
  return best;
}

Approximation PromisedSeries::approximate(Context& context, const Value& index, std::uint64_t bits) {
  Kept next{index, static_cast<std::int64_t>(bits), {}};
  if (const Kept* start = best_start(context, index, next.bits)) {
    // Adding up the new terms, dividing and adding them on err by less than 8 units.
    const std::int64_t fine = next.bits + 1 + extension_bits + 3;
    const Approximation more =
        sum_.approximate(context, end(context, start->count), end(context, index), fine);
    next.sum = add(context, start->sum, {fixed_point(context, more, fine), 1, -fine}, fine);
    next.extensions = start->extensions + 1;
  } else {
    next.sum = sum_.approximate(context, sum_.first(), end(context, index), next.bits + 1);
  }
  if (next.bits >= finest_.bits) finest_ = next;
  latest_ = std::move(next);
  return latest_.sum;
}

std::optional<Value> PromisedSeries::witness(Context& context, const Value& index, std::uint64_t bits) {
  constexpr std::int64_t cheap_terms = 1 << 16;
  const std::optional<Value> proved = sum_.cheaply_negligible_from(context, static_cast<std::int64_t>(bits));
  if (!proved) return {};
  const Value count = subtract(context, *proved, sum_.first());
  const Value affordable = add(context, multiply(context, index, 2), cheap_terms);
  if (compare(context, count, index) <= 0) return {};
  return compare(context, count, affordable) < 0 ? count : affordable;
}

}  // namespace

Ref<Sequence> promised_sequence(Sum sum, Ref<const Closure> modulus) {
  return make<PromisedSeries>(std::move(sum), std::move(modulus));
}

Ref<Sequence> proved_sequence(Context& context, Sum sum) {
  if (const char* reason = sum.why_unbounded(context)) {
    // If the first term cannot even be evaluated, that is the better thing to report.
    sum.exact(context, add(context, sum.first(), 1));
    throw Error(Failure::program, std::string(reason) + modulus_advice);
  }
  return make<ProvedSeries>(std::move(sum));
}

}  // namespace primrec::runtime::series
