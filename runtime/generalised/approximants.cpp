#include "runtime/generalised/approximants.h"

#include <mutex>

#include "runtime/exact/arithmetic.h"
#include "runtime/generalised/gcn.h"
#include "runtime/generalised/ngcn.h"
#include "runtime/generalised/rcn.h"
#include "runtime/real/expansion.h"

namespace primrec::runtime {
namespace {

using namespace generalised;

bool has_digits(const Value& x) { return !x.is(Object::Kind::other); }

class PartialSums final : public Approximants {
 public:
  PartialSums(Context& context, Value x) : x_(std::move(x)), numerator_(integer_part(context, x_)) {
    if (is_rcn(x_)) rcn_digits_.emplace(x_);
  }

  Value next(Context& context) override {
    context.step();
    ++position_;
    const int digit = rcn_digits_ ? rcn_digits_->read(context, position_) : digit_at(context, x_, position_);
    numerator_ = add(context, multiply(context, numerator_, 2), digit);
    denominator_ = multiply(context, denominator_, 2);
    return unreduced_fraction(context, numerator_, denominator_);
  }

 private:
  Value x_;
  std::optional<RcnDigits> rcn_digits_;
  std::uint64_t position_ = 0;
  Value numerator_;
  Value denominator_ = 1;
};

// Where a job has got to in one sequence.
struct Bookmark {
  std::unique_ptr<Approximants> rest;
  std::uint64_t position = 0;
  Value element;
};

struct KeptBookmark final : Object {
  KeptBookmark() : Object(Kind::other) {}

  Bookmark exchange(Bookmark other) {
    const std::lock_guard lock(mutex);
    return std::exchange(bookmark, std::move(other));
  }

  std::mutex mutex;
  Bookmark bookmark;
};

}  // namespace

std::unique_ptr<Approximants> approximants_of(Context& context, const Value& x) {
  if (has_digits(x)) return std::make_unique<PartialSums>(context, x);
  if (const auto* naive = dynamic_cast<const Ngcn*>(x.object())) return naive->approximants();
  return x.as<Gcn>().approximants();
}

Value approximant(Context& context, const Value& x, std::uint64_t n) {
  if (has_digits(x)) return partial_sum(context, x, n);
  if (n == 0) {
    const auto* naive = dynamic_cast<const Ngcn*>(x.object());
    return naive ? naive->integer() : 0;
  }
  auto& kept = static_cast<KeptBookmark&>(
      context.cached(*x.object(), []() -> Ref<Object> { return make<KeptBookmark>(); }));
  // It is taken out while in use, so that a failure leaves no broken reader behind.
  Bookmark bookmark = kept.exchange({});
  if (!bookmark.rest || bookmark.position > n) bookmark = {approximants_of(context, x), 0, {}};
  for (; bookmark.position < n; ++bookmark.position) bookmark.element = bookmark.rest->next(context);
  Value element = bookmark.element;
  kept.exchange(std::move(bookmark));
  return element;
}

}  // namespace primrec::runtime
