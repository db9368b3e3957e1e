#include "runtime/series/recurrence.h"

#include <algorithm>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/closure.h"
#include "runtime/exact/integer.h"
#include "runtime/support/parallel.h"

namespace primrec::runtime::series {
namespace {

using real::Ball;
using real::BallView;

constexpr std::uint64_t max_count_bits = 44;
constexpr std::uint64_t leaf_steps = 8;
constexpr std::uint64_t parallel_steps = 1 << 11;
constexpr std::uint64_t least_tree_bits = 1 << 13;
// A gcd is worth its cost only on short numbers. These keep small denominators from piling up.
constexpr std::uint64_t reduced_map_bits = 1 << 9;
constexpr std::uint64_t reduced_state_bits = 1 << 15;

// Cuts a run of steps into trees that are about as long as they are wanted.
class Trees {
 public:
  Trees(const Steps& steps, std::uint64_t from, std::uint64_t to) : steps_(steps), done_(from), end_(to) {}

  bool any_left() const { return done_ < end_; }

  AffineMap next(Context& context, std::uint64_t bits) {
    const std::uint64_t wanted = std::max(bits, least_tree_bits);
    if (last_bits_ != 0 && last_bits_ <= wanted) length_ *= 2;
    if (last_bits_ > 4 * wanted) length_ = std::max(length_ / 2, leaf_steps);
    const std::uint64_t to = end_ - done_ < length_ + length_ / 2 ? end_ : done_ + length_;
    AffineMap tree = steps_.product(context, std::exchange(done_, to), to);
    last_bits_ = tree.bits();
    return tree;
  }

 private:
  const Steps& steps_;
  std::uint64_t done_;
  std::uint64_t end_;
  std::uint64_t length_ = leaf_steps;
  std::uint64_t last_bits_ = 0;
};

// Of one row of a map.
Ball image(const real::Arithmetic& arithmetic, const AffineMap& map, std::size_t row,
           const std::vector<Ball>& state) {
  Ball sum = arithmetic.from_exact(map.at(row, map.states));
  for (std::size_t column = 0; column < map.states; ++column)
    sum = arithmetic.add(sum, arithmetic.multiply(state[column], BallView(IntegerView(map.at(row, column)))));
  return arithmetic.divide(sum, BallView(IntegerView(map.denominator)));
}

}  // namespace

std::uint64_t term_count(const Value& count) {
  if (sign(count) < 0) return 0;
  if (bit_count(count) > max_count_bits)
    throw Error(Failure::steps, "this needs about 2^" + std::to_string(bit_count(count) - 1) +
                                    " terms, which is too many to compute");
  return count.small();
}

std::vector<Value> elements_of_call(Context& context, const Closure& closure, std::uint64_t argument) {
  const Value tuple = closure.call(context, {Value::from_unsigned(argument)});
  std::vector<Value>& elements = tuple.as<Tuple>().elements;
  return tuple.object()->unique() ? std::move(elements) : std::vector(elements);
}

AffineMap Steps::product(Context& context, std::uint64_t from, std::uint64_t to) const {
  if (to - from == 1) {
    if (from % leaf_steps == 0) context.step();
    return map_at(context, from);
  }
  const std::uint64_t middle = from + (to - from) / 2;
  AffineMap earlier, later;
  if (to - from >= parallel_steps) {
    parallel_invoke(
        context, [&](Context& thread) { earlier = product(thread, from, middle); },
        [&](Context& thread) { later = product(thread, middle, to); });
  } else {
    earlier = product(context, from, middle);
    if (ends_at_zero && earlier.is_zero()) return earlier;
    later = product(context, middle, to);
  }
  AffineMap both = compose(context, earlier, later);
  if (to - from >= leaf_steps && bit_count(both.denominator) <= reduced_map_bits) both.reduce(context);
  return both;
}

std::vector<Value> Steps::run(Context& context, const std::vector<Value>& start, const Value& count) const {
  AffineMap state = AffineMap::of_state(context, start);
  const bool only_zero_ends_it = ends_at_zero && sign(count) > 0 && bit_count(count) > max_count_bits;
  Trees trees(*this, 0, only_zero_ends_it ? unlimited : term_count(count));
  while (trees.any_left() && !(ends_at_zero && state.is_zero())) {
    state = compose(context, state, trees.next(context, state.bits()));
    if (bit_count(state.denominator) <= reduced_state_bits) state.reduce(context);
  }
  std::vector<Value> result;
  for (std::size_t row = 0; row < state.states; ++row)
    result.push_back(unreduced_fraction(context, state.at(row, state.states), state.denominator));
  return result;
}

std::vector<Ball> Steps::run(const real::Arithmetic& arithmetic, std::vector<Ball> state, std::uint64_t from,
                             std::uint64_t to) const {
  for (Trees trees(*this, from, to); trees.any_left();) {
    const AffineMap tree =
        trees.next(arithmetic.context(), static_cast<std::uint64_t>(arithmetic.precision()) / 2);
    std::vector<Ball> next;
    for (std::size_t row = 0; row < tree.states; ++row) next.push_back(image(arithmetic, tree, row, state));
    state = std::move(next);
  }
  return state;
}

}  // namespace primrec::runtime::series
