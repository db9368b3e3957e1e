// Arithmetic on 10^8 packed digits, beside GMP on as many bits.
#include "runtime/digits/planes.h"

#include <random>

#include "bench/harness/harness.h"
#include "runtime/digits/vector.h"
#include "runtime/real/ball.h"
#include "runtime/real/expansion.h"
#include "runtime/real/kernels.h"

using namespace primrec;
using namespace primrec::runtime;

namespace {

constexpr std::uint64_t digit_count = 100'000'000;
constexpr auto word_count = static_cast<mp_size_t>(digits::words_for(digit_count));

DigitBlock random_digits(const digits::Planes& planes, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const DigitBlock block = planes.block(1, digit_count);
  for (mp_size_t word = 0; word <= word_count; ++word) {
    block.plus[word] = random();
    block.minus[word] = random() & ~block.plus[word];
  }
  return block;
}

// A digit function that looks its digits up, so that only the arithmetic is timed. Later digits are 0.
class StoredDigits final : public Code {
 public:
  explicit StoredDigits(const DigitBlock& stored) : stored_(stored) {}

  Value call(Context&, Arguments arguments) const override {
    const auto position = static_cast<std::uint64_t>(arguments[0].small());
    return position <= digit_count ? digits::digit(stored_, position) : 0;
  }

  void fill(Context&, Arguments, const DigitBlock& block, Carry&) const override {
    mpz_t plus, minus;
    mpz_roinit_n(plus, stored_.plus, word_count);
    mpz_roinit_n(minus, stored_.minus, word_count);
    auto lowest = static_cast<std::int64_t>(digit_count + 1 - block.first - 64 * block.words());
    for (std::uint64_t word = 0; word < block.words(); ++word, lowest += 64) {
      block.plus[word] = digits::bits_at(plus, lowest);
      block.minus[word] = digits::bits_at(minus, lowest);
    }
    digits::clear_padding(block);
  }

 private:
  DigitBlock stored_;
};

void multiply_digits(unsigned threads, const DigitBlock& a, const DigitBlock& b, const DigitBlock& product) {
  Job job({.threads = threads});
  Context context(job);
  const auto form = [&](const DigitBlock& stored) {
    const Value closure(make<Closure>(make<StoredDigits>(stored), Arguments()));
    return kernels::real_sprcn.run(context, std::array<Value, 2>{0, closure});
  };
  fill_digits(context, kernels::real_multiply.run(context, std::array{form(a), form(b)}), product);
}

}  // namespace

int main(int argc, char** argv) {
  const bench::Report report("10^8 packed signed digits, beside GMP", argc, argv);
  Job job;
  Context context(job);
  const digits::Planes left(context, digit_count), right(context, digit_count), output(context, digit_count);
  const DigitBlock a = random_digits(left, 1), b = random_digits(right, 2), result = random_digits(output, 3);

  real::Integer x, y, z;
  const auto sum = [&](real::Integer& number, const DigitBlock& block) {
    mpz_set_ui(number, 0);
    digits::append_digits(context, number, block);
  };
  sum(x, a);
  sum(y, b);
  report.compare("summation, beside mpn_sub_n", bench::timed([&] { sum(x, a); }),
                 bench::timed([&] { mpn_sub_n(result.plus, a.plus, a.minus, word_count); }),
                 bench::at_most(1.5));
  report.compare(
      "addition, beside mpn_add_n", bench::timed([&] { digits::fastest_loops().add(result, a, b); }),
      bench::timed([&] { mpn_add_n(result.plus, a.plus, b.plus, word_count); }), bench::at_most(3));

  const std::string name = "product as digits, 1 thread, beside mpz_mul";
  if (!report.wants(name)) return 0;
  report.compare(name, bench::timed([&] { multiply_digits(1, a, b, result); }),
                 bench::timed([&] { mpz_mul(z, x, y); }), bench::at_most(1.3));
  multiply_digits(0, a, b, result);
  sum(x, result);
  mpz_fdiv_q_2exp(z, z, digit_count);
  // The integer part is left out, so the two agree modulo 1.
  mpz_sub(z, z, x);
  mpz_add_ui(z, z, 2);
  mpz_fdiv_r_2exp(z, z, digit_count);
  bench::require(mpz_cmpabs_ui(z, 4) <= 0, "the digits of the product sum to GMP's product");
}
