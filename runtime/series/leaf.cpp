#include <algorithm>

#include "runtime/exact/integer.h"
#include "runtime/multiply/large.h"
#include "runtime/series/split.h"
#include "runtime/series/words.h"

namespace primrec::runtime::series {
namespace {

// A step in machine words: p, q and t as in a Split.
struct Words {
  std::int64_t p = 1;
  std::int64_t q = 1;
  std::int64_t t = 0;
};

// Says whether the result fits, and leaves `into` as it was if not.
bool append_into(Words& into, const Words& step) {
  Words both = into;
  std::int64_t added = into.p;
  if (!multiply_into(both.p, step.p) || !multiply_into(both.q, step.q) || !multiply_into(both.t, step.q) ||
      !multiply_into(added, step.t) || __builtin_add_overflow(both.t, added, &both.t))
    return false;
  into = both;
  return true;
}

// Gathers steps in words while they fit, and only then touches the long numbers.
class Leaf {
 public:
  Leaf(Context& context, const Summand& summand)
      : context_(context),
        summand_(summand),
        p_(context),
        q_(context),
        t_(context),
        step_p_(context),
        step_q_(context),
        step_a_(context),
        scratch_(context) {
    for (const IntegerResult* number : {&p_, &q_, &t_}) mpz_realloc2(*number, initial_bits);
    mpz_set_ui(p_, 1);
    mpz_set_ui(q_, 1);
    mpz_set_ui(t_, 0);
  }

  void append(std::int64_t j, bool counted);
  Split finish();

 private:
  static constexpr mp_bitcnt_t initial_bits = 3072;

  bool append_words(std::int64_t j, const Value& factor);
  void append_long(std::int64_t j, const Value& factor);
  void flush();
  void evaluate(mpz_ptr result, const RationalFunction& f, std::int64_t j);
  void multiply_by(mpz_ptr number, mpz_srcptr factor);

  Context& context_;
  const Summand& summand_;
  Words words_;
  IntegerResult p_, q_, t_, step_p_, step_q_, step_a_, scratch_;
};

void Leaf::multiply_by(mpz_ptr number, mpz_srcptr factor) {
  constexpr std::size_t unchecked_limbs = 256;
  if (mpz_size(number) + mpz_size(factor) < unchecked_limbs) return mpz_mul(number, number, factor);
  large::multiply(context_, number, number, factor);
}

void Leaf::evaluate(mpz_ptr result, const RationalFunction& f, std::int64_t j) {
  mpz_set(result, IntegerView(f.scale));
  std::int64_t pending = 1;
  for (const auto& [polynomial, exponent] : f.factors) {
    if (std::int64_t value = 0; exponent < 64 && evaluate_into(value, polynomial, j)) {
      for (std::int64_t i = 0; i < exponent; ++i)
        if (!multiply_into(pending, value)) mpz_mul_si(result, result, std::exchange(pending, value));
      continue;
    }
    mpz_set_ui(scratch_, 0);
    for (auto c = polynomial.coefficients.rbegin(); c != polynomial.coefficients.rend(); ++c) {
      mpz_mul_si(scratch_, scratch_, j);
      mpz_add(scratch_, scratch_, IntegerView(*c));
    }
    if (exponent > 1) large::power(context_, scratch_, scratch_, exponent);
    multiply_by(result, scratch_);
  }
  if (pending != 1) mpz_mul_si(result, result, pending);
}

void Leaf::flush() {
  mpz_mul_si(t_, t_, words_.q);
  const auto magnitude = static_cast<std::uint64_t>(words_.t);
  words_.t < 0 ? mpz_submul_ui(t_, p_, -magnitude) : mpz_addmul_ui(t_, p_, magnitude);
  if (words_.p != 1) mpz_mul_si(p_, p_, words_.p);
  mpz_mul_si(q_, q_, words_.q);
  words_ = {};
}

bool Leaf::append_words(std::int64_t j, const Value& factor) {
  Words step;
  if (j == 0 || !factor.is_small() || !evaluate_into(step.q, summand_.q, j) ||
      !evaluate_into(step.p, summand_.p, j) || !evaluate_into(step.t, summand_.a, j) ||
      !multiply_into(step.t, factor.small()) || !multiply_into(step.t, step.p))
    return false;
  if (!append_into(words_, step)) {
    flush();
    words_ = step;
  }
  return true;
}

void Leaf::append_long(std::int64_t j, const Value& factor) {
  if (words_.p != 1 || words_.q != 1 || words_.t != 0) flush();
  if (j == 0) {
    mpz_set(step_p_, IntegerView(numerator(summand_.start)));
    mpz_set(step_q_, IntegerView(denominator(summand_.start)));
  } else {
    evaluate(step_p_, summand_.p, j);
    evaluate(step_q_, summand_.q, j);
  }
  multiply_by(p_, step_p_);
  multiply_by(q_, step_q_);
  multiply_by(t_, step_q_);
  if (factor.is_zero()) return;
  evaluate(step_a_, summand_.a, j);
  if (!equals(factor, 1)) multiply_by(step_a_, IntegerView(factor));
  if (mpz_size(step_a_) == 1) return mpz_addmul(t_, p_, step_a_);
  multiply_by(step_a_, p_);
  mpz_add(t_, t_, step_a_);
}

void Leaf::append(std::int64_t j, bool counted) {
  const Value factor = counted ? summand_.opaque_factor(context_, j) : 0;
  if (!append_words(j, factor)) append_long(j, factor);
}

std::int64_t remove_twos(mpz_ptr number) {
  const mp_bitcnt_t twos = mpz_scan1(number, 0);
  mpz_tdiv_q_2exp(number, number, twos);
  return static_cast<std::int64_t>(twos);
}

Split Leaf::finish() {
  flush();
  if (q_->_mp_size < 0)
    for (const IntegerResult* number : {&p_, &q_, &t_}) mpz_neg(*number, *number);
  const std::int64_t p_shift = remove_twos(p_), q_shift = remove_twos(q_);
  return {p_.finish(), q_.finish(), t_.finish(), p_shift, q_shift};
}

}  // namespace

Split leaf(Context& context, const Summand& summand, const Range& range) {
  context.step();
  Leaf sum(context, summand);
  for (std::uint64_t j = range.from; j < range.to; ++j)
    sum.append(static_cast<std::int64_t>(j), j >= range.counted_from);
  return sum.finish();
}

}  // namespace primrec::runtime::series
