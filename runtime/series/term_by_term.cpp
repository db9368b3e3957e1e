#include "runtime/series/term_by_term.h"

#include <algorithm>
#include <array>
#include <bit>
#include <mutex>

#include "runtime/multiply/limbs.h"
#include "runtime/series/dyadic.h"
#include "runtime/series/recurrence.h"
#include "runtime/series/words.h"
#include "runtime/support/parallel.h"

namespace primrec::runtime::series {
namespace {

// After the point, in a sum in words.
constexpr std::size_t most_limbs = 8;
// Enough for 2^44 terms, each within 3 units.
constexpr std::int64_t most_guard_bits = 48;
constexpr std::uint64_t terms_in_a_step = 256;

// Each term errs by less than 3 units.
std::int64_t precision_for(std::uint64_t count, std::int64_t bits) {
  return bits + 2 + static_cast<std::int64_t>(std::bit_width(count));
}

// Adds the integers that `part` gives for pieces of [0, count). Each term is rounded on its own, so the total
// does not depend on the pieces.
Value total_of_parts(Context& context, std::uint64_t count, double bits_for_a_term,
                     FunctionRef<Value(Context&, std::uint64_t, std::uint64_t)> part) {
  constexpr std::uint64_t max_tasks = 256;
  constexpr double task_bits = 1 << 17;
  const double worthwhile =
      std::min<double>(static_cast<double>(count) * bits_for_a_term / task_bits, max_tasks - 1);
  const std::uint64_t tasks = std::min(count, static_cast<std::uint64_t>(worthwhile) + 1);
  Value total;
  std::mutex adding;
  parallel_for(context, tasks, [&](Context& thread, std::size_t task) {
    const Value own = part(thread, count * task / tasks, count * (task + 1) / tasks);
    const std::lock_guard lock(adding);
    total = add(thread, total, own);
  });
  return total;
}

// A product of words, which a short number is divided by one at a time.
struct Divisors {
  // Those of f(j), where no exponent is negative. Says whether they fit.
  bool evaluate(const RationalFunction& f, std::int64_t j) {
    if (!f.scale.is_small()) return false;
    count = 1;
    words[0] = f.scale.small();
    for (const auto& [polynomial, exponent] : f.factors) {
      std::int64_t value = 0;
      if (!evaluate_into(value, polynomial, j)) return false;
      for (std::int64_t i = 0; i < exponent; ++i) {
        if (multiply_into(words[count - 1], value)) continue;
        if (count == words.size()) return false;
        words[count++] = value;
      }
    }
    return true;
  }

  std::array<std::int64_t, 8> words = {};
  std::size_t count = 0;
};

// A sum of quotients, with some limbs after the point.
class WordSum {
 public:
  explicit WordSum(std::size_t limbs) : limbs_(limbs) {}

  void add(std::int64_t top, const Divisors& bottom, bool negated) {
    const auto size = static_cast<mp_size_t>(limbs_ + 1);
    Limbs quotient = {};
    quotient[limbs_] = magnitude(top);
    bool negative = negated != (top < 0);
    for (const std::int64_t divisor : std::span(bottom.words).first(bottom.count)) {
      mpn_divrem_1(quotient.data(), 0, quotient.data(), size, magnitude(divisor));
      negative = negative != (divisor < 0);
    }
    Limbs& total = negative ? negative_ : positive_;
    total[limbs_ + 1] += mpn_add_n(total.data(), total.data(), quotient.data(), size);
  }

  Value units(Context& context) const {
    IntegerResult difference(context);
    mpz_sub(difference, large::View(positive_), large::View(negative_));
    return difference.finish();
  }

 private:
  using Limbs = std::array<mp_limb_t, most_limbs + 2>;

  static mp_limb_t magnitude(std::int64_t x) {
    return x < 0 ? -static_cast<mp_limb_t>(x) : static_cast<mp_limb_t>(x);
  }

  std::size_t limbs_;
  Limbs positive_ = {};
  Limbs negative_ = {};
};

}  // namespace

Approximation sum_in_fixed_point(Context& context, const Closure& term, const Value& from, const Value& to,
                                 std::int64_t bits) {
  constexpr double bits_for_a_call = 256;
  const std::uint64_t count = term_count(subtract(context, to, from));
  const std::int64_t precision = precision_for(count, bits);
  const auto part = [&](Context& thread, std::uint64_t first, std::uint64_t end) {
    Value sum;
    for (std::uint64_t i = first; i < end; ++i) {
      thread.step();
      const Value exact = term.call(thread, {add(thread, from, Value::from_unsigned(i))});
      sum = add(thread, sum, fixed_point(thread, {numerator(exact), denominator(exact)}, precision));
    }
    return sum;
  };
  return {total_of_parts(context, count, static_cast<double>(precision) + bits_for_a_call, part), 1,
          -precision};
}

Value sum_exactly(Context& context, const Closure& term, const Value& from, const Value& to) {
  const auto step = [&](Context& thread, std::uint64_t i) {
    return AffineMap::of_rows(thread, 1,
                              {1, term.call(thread, {add(thread, from, Value::from_unsigned(i))})});
  };
  return Steps{step}.run(context, {Value()}, subtract(context, to, from)).front();
}

bool suits_words(const Term& term, std::uint64_t to, std::int64_t bits) {
  const bool keeps_size =
      term.ratio.factors.empty() && (equals(term.ratio.scale, 1) || equals(term.ratio.scale, -1));
  const auto last = static_cast<std::int64_t>(to - 1);
  std::int64_t unused = 0;
  return term.is_hypergeometric() && keeps_size && bits + most_guard_bits <= std::int64_t{64 * most_limbs} &&
         evaluate_into(unused, numerator_of(term.weight), last) &&
         Divisors().evaluate(denominator_of(term.weight), last);
}

Approximation sum_in_words(Context& context, const Term& term, std::uint64_t from, std::uint64_t to,
                           std::int64_t bits) {
  constexpr double bits_for_a_term = 16;
  const std::int64_t limbs = std::max<std::int64_t>(precision_for(to - from, bits) + 63, 0) / 64;
  const RationalFunction above = numerator_of(term.weight), below = denominator_of(term.weight);
  const bool alternates = sign(term.ratio.scale) < 0;
  const auto part = [&](Context& thread, std::uint64_t first, std::uint64_t end) {
    WordSum sum(static_cast<std::size_t>(limbs));
    Divisors bottom;
    Value long_terms;
    for (std::uint64_t index = from + first; index < from + end; ++index) {
      if (index % terms_in_a_step == 0) thread.step();
      const auto j = static_cast<std::int64_t>(index);
      const bool negated = alternates && j % 2 != 0;
      if (std::int64_t top = 0; evaluate_into(top, above, j) && bottom.evaluate(below, j)) {
        sum.add(top, bottom, negated);
        continue;
      }
      const Value exact = multiply(thread, evaluate(thread, term.weight, j), negated ? -1 : 1);
      long_terms =
          add(thread, long_terms, fixed_point(thread, {numerator(exact), denominator(exact)}, 64 * limbs));
    }
    return add(thread, long_terms, sum.units(thread));
  };
  return {total_of_parts(context, to - from, bits_for_a_term, part), 1, -64 * limbs};
}

}  // namespace primrec::runtime::series
