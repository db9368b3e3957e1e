#include <mpfr.h>

#include <random>

#include "runtime/real/build.h"
#include "runtime/real/elementary.h"
#include "runtime/real/functions.h"
#include "runtime/real/refine.h"
#include "test/real/fixture.h"

namespace primrec::test {
namespace {

using namespace real;

constexpr long oracle_bits = 2500;

mpq_class two_to_the(long n) { return n >= 0 ? mpq_class(mpq_class(1) << n) : mpq_class(mpq_class(1) >> -n); }
mpq_class midpoint(const BallView& ball) { return mpz_class(ball.mantissa) * two_to_the(ball.exponent); }
mpq_class radius(const BallView& ball) {
  if (ball.radius.is_zero()) return 0;
  const long scale = ball.radius.floor_log2();
  return mpq_class(ball.radius.times_power_of_two(-scale).to_double()) *
         two_to_the(std::max(scale, -2 * oracle_bits));
}

using MpfrCall = std::function<void(mpfr_ptr, mpfr_srcptr, mpfr_srcptr)>;

// Empty outside the domain, and for results too large or small to check cheaply.
std::optional<mpq_class> by_mpfr(const MpfrCall& call, const mpq_class& x, const mpq_class& y = 0) {
  mpfr_t a, b, result;
  mpfr_inits2(oracle_bits, a, b, result, nullptr);
  mpfr_set_q(a, x.get_mpq_t(), MPFR_RNDN);
  mpfr_set_q(b, y.get_mpq_t(), MPFR_RNDN);
  mpfr_clear_underflow();
  call(result, a, b);
  std::optional<mpq_class> value;
  if (!mpfr_underflow_p() &&
      (mpfr_zero_p(result) || (mpfr_number_p(result) && std::abs(mpfr_get_exp(result)) < 300))) {
    mpfr_get_q(value.emplace().get_mpq_t(), result);
  }
  mpfr_clears(a, b, result, nullptr);
  return value;
}

struct Oracle {
  Operation operation;
  MpfrCall call;
};

Oracle unary(Operation operation, int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t)) {
  return {operation,
          [function](mpfr_ptr result, mpfr_srcptr x, mpfr_srcptr) { function(result, x, MPFR_RNDN); }};
}
Oracle binary(Operation operation, int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t)) {
  return {operation,
          [function](mpfr_ptr result, mpfr_srcptr x, mpfr_srcptr y) { function(result, x, y, MPFR_RNDN); }};
}

std::vector<Oracle> functions() {
  using enum Operation;
  return {unary(sqrt, mpfr_sqrt),   unary(exp, mpfr_exp),     unary(log, mpfr_log),    unary(sin, mpfr_sin),
          unary(cos, mpfr_cos),     unary(tan, mpfr_tan),     unary(asin, mpfr_asin),  unary(acos, mpfr_acos),
          unary(atan, mpfr_atan),   unary(sinh, mpfr_sinh),   unary(cosh, mpfr_cosh),  unary(tanh, mpfr_tanh),
          unary(asinh, mpfr_asinh), unary(acosh, mpfr_acosh), unary(atanh, mpfr_atanh)};
}

std::vector<Oracle> operators() {
  using enum Operation;
  return {binary(add, mpfr_add),    binary(subtract, mpfr_sub), binary(multiply, mpfr_mul),
          binary(divide, mpfr_div), binary(min, mpfr_min),      binary(max, mpfr_max),
          binary(power, mpfr_pow)};
}

struct Balls : Fixture {
  std::mt19937_64 random{1};

  long between(long low, long high) { return low + static_cast<long>(random() % (high - low + 1)); }

  // Exact, narrow or wide; and often near 0, 1 or -1.
  Ball random_ball(long most_limbs = 4) {
    mpz_class mantissa = between(1, 1000);
    for (long limb = between(0, most_limbs); limb > 0; --limb)
      mantissa = (mantissa << 64) + (random() % 4 == 0 ? 0 : random());
    Ball ball;
    ball.exponent = -static_cast<long>(mpz_sizeinbase(mantissa.get_mpz_t(), 2)) +
                    (random() % 3 == 0 ? between(-70, 90) : between(-3, 3));
    if (random() % 2 == 0) mantissa = -mantissa;
    if (random() % 4 == 0 && ball.exponent < 0) mantissa += mpz_class(1) << -ball.exponent;
    mpz_mul_si(ball.mantissa, mantissa.get_mpz_t(), random() % 2 == 0 ? 1 : -1);
    if (random() % 4 != 0)
      ball.radius = Magnitude(static_cast<double>(between(8, 15)),
                              random() % 2 == 0 ? between(-9, -2) : between(-250, -9));
    return ball;
  }

  static std::vector<mpq_class> samples(const Ball& ball) {
    if (ball.radius.is_zero()) return {midpoint(ball)};
    return {midpoint(ball) - radius(ball), midpoint(ball), midpoint(ball) + radius(ball)};
  }

  static bool contains(const BallView& ball, const mpq_class& value) {
    return abs(midpoint(ball) - value) <= radius(ball) + two_to_the(600 - oracle_bits);
  }

  // The result holds the images of the operands' ends and midpoints. If the operands are narrow, it is not
  // much wider than those images. Returns whether there was a result.
  bool check(const MpfrCall& oracle, const Ball& x, const Ball& y, long precision,
             const std::function<Ball(const Arithmetic&)>& operation) {
    CAPTURE(midpoint(x).get_d());
    CAPTURE(midpoint(y).get_d());
    CAPTURE(x.radius.to_double());
    std::vector<mpq_class> images;
    for (const mpq_class& a : samples(x)) {
      for (const mpq_class& b : samples(y)) {
        if (const auto image = by_mpfr(oracle, a, b)) images.push_back(*image);
      }
    }
    if (images.size() * 2 < samples(x).size() * samples(y).size()) return false;
    Ball result;
    try {
      result = operation(Arithmetic(context, precision));
    } catch (const NeedsPrecision&) {
      return false;
    }
    for (const mpq_class& image : images) CHECK(contains(result, image));
    const mpq_class spread = *std::ranges::max_element(images) - *std::ranges::min_element(images);
    const mpq_class size = 1 + abs(images[0]) + abs(midpoint(x)) + abs(midpoint(y));
    if (std::max(x.radius, y.radius) < Magnitude(1, -120)) {
      CHECK(radius(result) <= 8 * (spread + radius(x) + radius(y)) + size * two_to_the(12 - precision));
    }
    return true;
  }
};

}  // namespace

TEST_CASE_FIXTURE(Balls, "arithmetic on balls contains every result, and little more") {
  for (const Oracle& oracle : operators()) {
    CAPTURE(static_cast<int>(oracle.operation));
    int checked = 0;
    for (int round = 0; round < 150; ++round) {
      Ball x = random_ball();
      const Ball y = random_ball();
      if (oracle.operation == Operation::power && x.view().is_negative()) x.negate();
      checked += check(oracle.call, x, y, between(64, 300), [&](const Arithmetic& arithmetic) {
        switch (oracle.operation) {
          case Operation::add: return arithmetic.add(x, y);
          case Operation::subtract: return arithmetic.subtract(x, y);
          case Operation::multiply: return arithmetic.multiply(x, y);
          case Operation::divide: return arithmetic.divide(x, y);
          case Operation::min: return arithmetic.minimum(x, y);
          case Operation::max: return arithmetic.maximum(x, y);
          default: return real::real_power(arithmetic, x, y, Edge::accept);
        }
      });
    }
    CHECK(checked > 40);
  }
}

TEST_CASE_FIXTURE(Balls, "each function's error bound holds, and is not far too large") {
  for (const Oracle& oracle : functions()) {
    CAPTURE(static_cast<int>(oracle.operation));
    int checked = 0;
    for (int round = 0; round < 150; ++round) {
      const Ball x = random_ball();
      checked += check(oracle.call, x, Ball(), between(64, 300), [&](const Arithmetic& arithmetic) {
        return apply_function(arithmetic, oracle.operation, x, Edge::accept);
      });
    }
    CHECK(checked > 20);
  }
}

TEST_CASE_FIXTURE(Balls, "roots and integer powers contain every result") {
  int checked = 0;
  for (int round = 0; round < 300; ++round) {
    const Ball x = random_ball(30);
    const long k = between(3, 24);
    const long exponent = between(-9, 9);
    checked +=
        check([k](mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr) { mpfr_rootn_ui(result, a, k, MPFR_RNDN); }, x,
              Ball(), between(64, 1800),
              [&](const Arithmetic& arithmetic) { return root(arithmetic, x, k, Edge::accept); });
    checked += check([exponent](mpfr_ptr result, mpfr_srcptr a,
                                mpfr_srcptr) { mpfr_pow_si(result, a, exponent, MPFR_RNDN); },
                     x, Ball(), between(64, 300),
                     [&](const Arithmetic& arithmetic) { return arithmetic.power(x, exponent); });
  }
  CHECK(checked > 400);
}

TEST_CASE_FIXTURE(Balls, "the bit-burst functions agree with MPFR") {
  for (const Oracle& oracle : functions()) {
    if (oracle.operation == Operation::sqrt) continue;
    CAPTURE(static_cast<int>(oracle.operation));
    int checked = 0;
    for (long round = 0; round < 50; ++round) {
      Ball x = round < 2 ? Ball(2 * round - 1) : random_ball(30);
      x.radius = {};
      const long precision = between(800, 1800);
      if (!suits_bursts(oracle.operation, x, precision)) continue;
      checked += check(oracle.call, x, Ball(), precision, [&](const Arithmetic& arithmetic) {
        return value_by_bursts(arithmetic, oracle.operation, x);
      });
    }
    CHECK(checked > 5);
  }
}

TEST_CASE_FIXTURE(Balls, "random graphs are enclosed at every precision, as narrowly as asked") {
  job.limits.lookahead = 2000;
  const std::vector<Oracle> of_one = functions(), of_two = operators();
  for (int round = 0; round < 60; ++round) {
    CAPTURE(round);
    std::vector<std::pair<Value, mpq_class>> nodes;
    for (int leaf = 0; leaf < 4; ++leaf) {
      const mpq_class value = mpq_class(between(-60, 60)) / between(1, 30);
      nodes.emplace_back(leaf % 2 == 0 ? hidden(value) : exact(context, value), value);
    }
    while (nodes.size() < 24) {
      const bool is_unary = random() % 2 == 0;
      const Oracle& oracle = is_unary ? of_one[random() % of_one.size()] : of_two[random() % of_two.size()];
      const auto [x, a] = nodes[nodes.size() - 1 - random() % 3];
      const auto [y, b] = nodes[random() % nodes.size()];
      const std::optional<mpq_class> value = by_mpfr(oracle.call, a, b);
      // The oracle is trusted only where it is well-conditioned.
      const auto is_near = [&](const mpq_class& c, const mpq_class& d) {
        const std::optional<mpq_class> other = by_mpfr(oracle.call, c, d);
        return other && abs(*other - *value) <= two_to_the(-180);
      };
      const mpq_class nudge = two_to_the(-200);
      if (!value || !is_near(a + nudge, b) || !is_near(a - nudge, b) || !is_near(a, b + nudge)) continue;
      nodes.emplace_back(
          is_unary ? transform(context, oracle.operation, x) : combine(context, oracle.operation, x, y),
          *value);
    }
    const Node* root = node_of(nodes.back().first);
    if (!root) continue;
    for (const long bits : {0, 3, 20, 64, 65, 300, 1000}) {
      for (const Purpose purpose : {Purpose::definition, Purpose::result}) {
        const Ref<const Enclosure> enclosure = enclose(context, *root, bits, purpose);
        CHECK(contains(enclosure->ball, nodes.back().second));
        CHECK(radius(enclosure->ball) <= two_to_the(-bits));
      }
    }
  }
}

TEST_CASE_FIXTURE(Balls, "random graphs of rational operations enclose the exact result") {
  for (int round = 0; round < 100; ++round) {
    const mpq_class start = mpq_class(between(1, 99)) / between(1, 99);
    std::vector<std::pair<Value, mpq_class>> nodes = {{hidden(start), start},
                                                      {exact(context, mpq_class(-7, 3)), mpq_class(-7, 3)}};
    while (nodes.size() < 14) {
      const auto [x, a] = nodes[random() % nodes.size()];
      const auto [y, b] = nodes[nodes.size() - 1 - random() % 2];
      switch (random() % 5) {
        case 0: nodes.emplace_back(run(real_add, x, y), a + b); break;
        case 1: nodes.emplace_back(run(real_subtract, x, y), a - b); break;
        case 2: nodes.emplace_back(run(real_multiply, x, y), a * b); break;
        case 3: nodes.emplace_back(run(real_abs, y), abs(b)); break;
        default:
          if (b != 0) nodes.emplace_back(run(real_divide, x, y), a / b);
      }
    }
    const Node* root = node_of(nodes.back().first);
    if (!root) continue;
    const long bits = between(0, 400);
    const Ref<const Enclosure> enclosure = enclose(context, *root, bits);
    CHECK(contains(enclosure->ball, nodes.back().second));
    CHECK(radius(enclosure->ball) <= two_to_the(-bits));
  }
}

TEST_CASE_FIXTURE(Balls, "MPFR's exponent range and flags are left as they were") {
  const mpfr_exp_t original = mpfr_get_emax();
  mpfr_set_emax(100);
  mpfr_clear_flags();
  CHECK(places(run(real_log, run(real_exp, 1000)), 3) == "1000.000");
  CHECK(mpfr_get_emax() == 100);
  CHECK(mpfr_flags_save() == 0);
  mpfr_set_emax(original);
}

}  // namespace primrec::test
