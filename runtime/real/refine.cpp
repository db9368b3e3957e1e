#include "runtime/real/refine.h"

#include <algorithm>

#include "runtime/real/point.h"

namespace primrec::runtime::real {
namespace {

// Past this many bits, a first pass at low precision is cheap, and tells how many bits the expression loses.
constexpr std::int64_t pilot_threshold = 4096;
constexpr std::int64_t pilot_bits = 128;
// A question whose balls stay wide is dropped at this many times the lookahead.
constexpr std::int64_t patience = 16;

std::int64_t accuracy(const Enclosure& enclosure) { return enclosure.ball.view().accuracy(); }

// Few spare bits at a low precision, where each may double the terms of a slow series.
std::int64_t spare_bits(std::int64_t bits) { return std::clamp<std::int64_t>((bits - 28) / 16, 0, 32); }

// The passes over one graph.
class Attempts {
 public:
  Attempts(Context& context, const Node& root, std::int64_t bits, Purpose purpose)
      : context_(context),
        root_(root),
        purpose_(purpose),
        lookahead_(lookahead_of(context)),
        ceiling_(bits + patience * std::max(lookahead_, pilot_bits)) {}
  Attempts(const Attempts&) = delete;
  Attempts& operator=(const Attempts&) = delete;
  ~Attempts() { release_thread_caches(); }

  std::int64_t ceiling() const { return ceiling_; }

  // The first result at this precision or a higher one.
  Ref<const Enclosure> from(std::int64_t precision) const {
    for (Purpose purpose = purpose_;;) {
      try {
        return evaluate(context_, root_, std::min(precision, largest_precision), purpose);
      } catch (const NeedsPrecision& need) {
        const bool exhausted = need.width.ceil_log2() <= -lookahead_ || precision >= ceiling_;
        if (need.question && precision >= lookahead_ && exhausted) give_up(context_, need.question);
        if (purpose == Purpose::result && (need.question || need.at_edge)) purpose = Purpose::lookahead;
      }
      precision = doubled(precision);
    }
  }

 private:
  // Stops just past the lookahead, where most questions end.
  std::int64_t doubled(std::int64_t precision) const {
    const std::int64_t next =
        precision + std::max<std::int64_t>(precision < 64 ? precision / 2 : precision, 2);
    return precision < lookahead_ ? std::min(next, lookahead_ + 64) : next;
  }

  Context& context_;
  const Node& root_;
  Purpose purpose_;
  std::int64_t lookahead_;
  std::int64_t ceiling_;
};

// What the next pass needs, if each added bit of precision gives 1 / `cost` bits of accuracy.
std::int64_t next_precision(const Enclosure& last, std::int64_t bits, std::int64_t cost) {
  const BallView ball = last.ball;
  const std::int64_t missing = std::min(bits - ball.accuracy(), largest_precision);
  // A wide ball says little about what is missing: its radius may have grown by squaring.
  const bool credible = ball.accuracy() > 0 || ball.lower() > ball.radius;
  const std::int64_t doubling = std::max<std::int64_t>(last.precision, 4);
  const std::int64_t increase = std::min(missing * cost, credible ? std::max(missing, doubling) : doubling);
  return last.precision + increase + spare_bits(last.precision + increase);
}

Ref<const Enclosure> narrow(const Attempts& attempts, Ref<const Enclosure> best, std::int64_t bits) {
  if (!best) best = attempts.from(bits + 1 + spare_bits(bits));
  for (std::int64_t cost = 1; accuracy(*best) < bits; cost = std::min<std::int64_t>(2 * cost, 1024)) {
    best = attempts.from(std::max(next_precision(*best, bits, cost), bits));
  }
  if (best->overflowed) throw Overflow();
  return best;
}

}  // namespace

std::int64_t as_precision(double bits) {
  return static_cast<std::int64_t>(std::min(std::ceil(bits), static_cast<double>(largest_precision)));
}

Ref<const Enclosure> enclose(Context& context, const Node& x, std::int64_t bits, Purpose purpose) {
  if (purpose == Purpose::definition) return narrow(Attempts(context, x, bits, purpose), {}, bits);
  Ref<const Enclosure> best = x.remembered();
  if (best && accuracy(*best) >= bits) return best;

  const std::lock_guard lock(x.evaluating());
  const Attempts attempts(context, x, bits, purpose);
  best = x.remembered();
  if (!best && bits > pilot_threshold && x.operation() != Operation::leaf)
    best = narrow(attempts, {}, pilot_bits);
  return narrow(attempts, std::move(best), bits);
}

bool refine_until(Context& context, const Node& x, std::int64_t bits,
                  FunctionRef<bool(const BallView&)> settles) {
  Ref<const Enclosure> best = x.remembered();
  if (best && settles(best->ball)) return true;

  const std::lock_guard lock(x.evaluating());
  const std::int64_t goal = bits + lookahead_of(context);
  const std::int64_t start = best ? best->precision : 0;
  const Attempts attempts(context, x, std::max(bits, start), Purpose::lookahead);
  while (!best || (accuracy(*best) < goal && best->precision < attempts.ceiling())) {
    // The bits spent on the question grow geometrically, but by little at first.
    const std::int64_t precision = best ? best->precision : 0;
    const std::int64_t spent = precision - start;
    const std::int64_t increase = std::max({spent < 32 ? spent / 2 : spent, start / 8, std::int64_t{3}});
    const std::int64_t missing = best ? std::min(goal - accuracy(*best), largest_precision) : goal;
    best = attempts.from(precision + std::min(increase, 2 * missing + 32));
    if (settles(best->ball)) return true;
  }
  return false;
}

}  // namespace primrec::runtime::real
