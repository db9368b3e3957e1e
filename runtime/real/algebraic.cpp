#include "runtime/real/algebraic.h"

#include <optional>
#include <string>

#include "runtime/exact/arithmetic.h"
#include "runtime/real/node.h"

namespace primrec::runtime::real {
namespace {

// Horner's rule, with a power for each run of zero coefficients.
Ball value_on(const Arithmetic& arithmetic, const Polynomial& polynomial, const BallView& x) {
  Ball sum = arithmetic.from_exact(polynomial.back());
  std::int64_t gap = 0;
  for (std::size_t i = polynomial.size() - 1; i-- > 0;) {
    ++gap;
    if (polynomial[i].is_zero() && i > 0) continue;
    arithmetic.context().poll();
    sum = arithmetic.multiply(sum, arithmetic.power(x, std::exchange(gap, 0)));
    sum = arithmetic.add(sum, BallView(IntegerView(polynomial[i])));
  }
  return sum;
}

// An interval on whose ends a polynomial has opposite signs.
struct Bracket {
  Value low;
  Value high;

  void bisect(Context& context, const Polynomial& polynomial, std::int64_t times) {
    const int sign_at_low = sign_at(context, polynomial, low);
    for (; times > 0; --times) {
      const Value middle = lowest_terms(context, divide(context, add(context, low, high), 2));
      const int found = sign_at(context, polynomial, middle);
      if (found != sign_at_low) high = middle;
      if (found != -sign_at_low) low = middle;
    }
  }

  Ball ball(Context& context) const {
    const Value middle = divide(context, add(context, low, high), 2);
    const Value radius = subtract(context, high, middle);
    const auto bits =
        static_cast<std::int64_t>(bit_count(numerator(middle)) + bit_count(denominator(radius)));
    const Arithmetic arithmetic(context, bits + 64);
    Ball result = arithmetic.from_exact(middle);
    result.radius = result.radius + arithmetic.from_exact(radius).view().upper();
    return result;
  }
};

// A simple root, by Newton's method on balls, and by bisection until that takes hold.
class RootLeaf final : public Leaf {
 public:
  RootLeaf(Context& context, Polynomial polynomial, Bracket bracket)
      : polynomial_(std::move(polynomial)),
        slope_(derivative(context, polynomial_)),
        bracket_(std::move(bracket)) {}

  Ball enclose(Context& context, std::int64_t bits, const Ball* earlier) override {
    Bracket bracket = bracket_;
    Ball root = earlier ? Ball(earlier->view()) : bracket.ball(context);
    // The bits that cancellation in the polynomial is taken to cost.
    std::int64_t slack = 32;
    while (root.view().accuracy() < bits) {
      std::int64_t goal = bits + slack;
      while (goal > 4 * slack && goal / 2 + slack / 2 > root.view().accuracy()) goal = goal / 2 + slack;
      std::optional<Ball> next = newton_step(context, root, goal + slack);
      if (next && next->radius.times_power_of_two(2) < root.radius) {
        root = std::move(*next);
        continue;
      }
      bracket.bisect(context, polynomial_, slack);
      slack *= 2;
      if (Ball halved = bracket.ball(context); halved.radius < root.radius) root = std::move(halved);
    }
    return root;
  }

  Ball enclose_afresh(Context& context, std::int64_t bits) override {
    return enclose(context, bits, nullptr);
  }

 private:
  // By the mean value theorem, a root in X is also in m - f(m) / f'(X).
  std::optional<Ball> newton_step(Context& context, const BallView& root, std::int64_t bits) const {
    const Arithmetic arithmetic(context, bits + std::max<std::int64_t>(root.upper().ceil_log2(), 0));
    const Ball slope = value_on(arithmetic, slope_, root);
    if (slope.view().lower() <= slope.radius) return {};
    const Ball value = value_on(arithmetic, polynomial_, root.midpoint());
    return arithmetic.subtract(root.midpoint(), arithmetic.divide(value, slope));
  }

  Polynomial polynomial_;
  Polynomial slope_;
  Bracket bracket_;
};

void require_one_root(Context& context, const Polynomial& polynomial, const Value& low, const Value& high) {
  const std::int64_t roots = polynomial.size() == 1 ? 0 : count_roots(context, polynomial, low, high);
  if (roots == 1) return;
  throw Error(Failure::program, "algebraic needs exactly one root in its interval, but the polynomial has " +
                                    (roots == 0 ? "none" : std::to_string(roots)) + " there");
}

}  // namespace

Value isolated_root(Context& context, const Polynomial& polynomial, const Value& low, const Value& high) {
  if (polynomial.empty())
    throw Error(Failure::program, "algebraic needs one root, but the polynomial is 0 everywhere");
  if (compare(context, low, high) > 0) {
    throw Error(Failure::program,
                "algebraic finds no root in an empty interval: its low end is above its high end");
  }
  const Polynomial simple = square_free(context, polynomial);
  require_one_root(context, simple, low, high);
  if (sign_at(context, simple, low) == 0) return low;
  if (sign_at(context, simple, high) == 0) return high;

  // The denominator of a rational root divides the leading coefficient.
  const Ref<RootLeaf> leaf = make<RootLeaf>(context, simple, Bracket{low, high});
  const IntegerView lead(simple.back());
  const Ball root = leaf->enclose_afresh(context, BallView(lead).length() + 2);
  const Ball multiple =
      Arithmetic(context, root.view().length() + BallView(lead).length() + 64).multiply(root, BallView(lead));
  Integer nearest = round_scaled(context, multiple, 0);
  Value candidate = divide(context, take_integer(context, nearest), simple.back());
  const bool inside = compare(context, low, candidate) < 0 && compare(context, candidate, high) < 0;
  return inside && sign_at(context, simple, candidate) == 0 ? candidate : make_leaf(context, leaf);
}

}  // namespace primrec::runtime::real
