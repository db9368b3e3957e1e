#include <algorithm>
#include <string>

#include "bench/harness/harness.h"
#include "runtime/multiply/combinatorics.h"
#include "runtime/multiply/kernel.h"
#include "runtime/multiply/large.h"
#include "runtime/multiply/modular_power.h"

namespace primrec::bench {
namespace {

namespace large = runtime::large;
using large::Number;

Number random_natural(std::size_t limbs) {
  Number number;
  large::write_limbs(number, limbs,
                     [](std::span<mp_limb_t> place) { mpn_random(place.data(), std::ssize(place)); });
  return number;
}

// Where both sides call GMP, the ratio is 1 give or take the noise.
const Target never_slower = at_most(1.05);

// Rows of one thread count, each beside GMP on one thread.
class Rows {
 public:
  Rows(const Report& report, const std::string& prefix, unsigned threads)
      : report_(report), prefix_(prefix + ", "), job_(runtime::Limits{.threads = threads}) {}

  void product(std::size_t a_size, std::size_t b_size, Target target) {
    compare(
        "product " + std::to_string(a_size) + " x " + std::to_string(b_size), a_size, b_size, target,
        [&] { large::multiply(context_, ours_, a_, b_); }, [&] { mpz_mul(theirs_, a_, b_); });
  }

  void square(std::size_t size) {
    compare(
        "square " + std::to_string(size), size, 1, never_slower,
        [&] { large::multiply(context_, ours_, a_, a_); }, [&] { mpz_mul(theirs_, a_, a_); });
  }

  void division(std::size_t quotient_size, std::size_t divisor_size) {
    Number rest;
    compare(
        "division " + std::to_string(quotient_size + divisor_size) + " / " + std::to_string(divisor_size),
        quotient_size + divisor_size, divisor_size, never_slower,
        [&] { large::divide(context_, ours_, rest, a_, b_); }, [&] { mpz_fdiv_qr(theirs_, rest, a_, b_); });
  }

  void root(std::size_t size) {
    compare(
        "root of " + std::to_string(2 * size), 2 * size, 1, never_slower,
        [&] { large::square_root(context_, ours_, a_); }, [&] { mpz_sqrt(theirs_, a_); });
  }

  void text(std::size_t size) {
    std::string our_text;
    std::string their_text(20 * size + 2, '\0');
    compare(
        "to decimal " + std::to_string(size), size, 1, never_slower,
        [&] { our_text = large::to_text(context_, a_, 10); },
        [&] { mpz_get_str(their_text.data(), 10, a_); });
    require(our_text == their_text.c_str(), "the digits are GMP's");
    if (!report_.wants(prefix_ + "from decimal " + std::to_string(size))) return;
    our_text = large::to_text(context_, random_natural(size), 10);
    compare(
        "from decimal " + std::to_string(size), size, 1, never_slower,
        [&] { large::from_text(context_, ours_, our_text, 10); },
        [&] { mpz_set_str(theirs_, our_text.c_str(), 10); });
  }

  void factorial(std::uint64_t n) {
    compare(
        "factorial " + std::to_string(n), n / 4, 1, never_slower,
        [&] { large::factorial(context_, ours_, n); }, [&] { mpz_fac_ui(theirs_, n); });
  }

  void binomial(std::uint64_t n, std::uint64_t k) {
    Number top;
    mpz_set_ui(top, n);
    compare(
        "binomial " + std::to_string(n) + ", " + std::to_string(k), k / 4, 1, never_slower,
        [&] { large::binomial(context_, ours_, top, k); }, [&] { mpz_bin_uiui(theirs_, n, k); });
  }

  void modular_power(std::size_t size) {
    const Number exponent = random_natural(2);
    compare(
        "modular power " + std::to_string(size), 100 * size, size, never_slower,
        [&] {
          large::modular_power(context_, ours_, large::View(large::lowest(a_.limbs(), size)), exponent, b_);
        },
        [&] { mpz_powm(theirs_, large::View(large::lowest(a_.limbs(), size)), exponent, b_); });
  }

 private:
  void compare(const std::string& name, std::size_t a_size, std::size_t b_size, Target target,
               const std::function<void()>& ours, const std::function<void()>& theirs) {
    if (!report_.wants(prefix_ + name)) return;
    a_ = random_natural(a_size);
    b_ = random_natural(b_size);
    const int calls = static_cast<int>(std::max<std::size_t>(1, 10'000 / a_size));
    report_.compare(prefix_ + name, timed(ours, calls), timed(theirs, calls), target);
    require(mpz_cmp(ours_, theirs_) == 0, name + " agrees with GMP");
  }

  const Report& report_;
  std::string prefix_;
  runtime::Job job_;
  runtime::Context context_{job_};
  Number a_;
  Number b_;
  Number ours_;
  Number theirs_;
};

void products(Rows& rows, double least_gain) {
  for (const std::size_t size : {10, 16, 30, 60, 110, 128, 200, 300, 1'000, 3'000})
    rows.product(size, size, never_slower);
  for (const std::size_t size : {10'000, 30'000, 65'536, 65'537, 73'000, 100'000, 300'000, 1'000'000})
    rows.product(size, size, at_most(1 / least_gain));
  for (const std::size_t size : {24, 32, 48})
    for (const std::size_t longer : {260, 1'000, 100'000}) rows.product(longer, size, never_slower);
  rows.product(300'000, 10'000, at_most(1 / least_gain));
  for (const std::size_t size : {80, 100, 130, 100'000}) rows.square(size);
}

void functions(Rows& rows) {
  for (const std::size_t size : {60, 160, 330, 1'000, 10'000, 100'000}) {
    rows.division(size, size);
    rows.root(size);
    rows.text(size);
  }
  rows.division(10'000, 100);
  rows.division(1'000, 100);
  rows.division(100, 1'000);
  rows.division(60, 10'000);
  for (const std::uint64_t n : {10'000, 1'000'000}) rows.factorial(n);
  rows.binomial(2'000'000, 1'000'000);
  rows.binomial(2'000'000, 1'000);
  rows.binomial(2'000'000, 20'000);
  for (const std::size_t size : {100, 2'000}) rows.modular_power(size);
}

}  // namespace
}  // namespace primrec::bench

int main(int argc, char** argv) {
  using namespace primrec::bench;
  const Report report("Large integers, beside GMP on one thread (sizes in limbs)", argc, argv);
  const large::Kernel* best = large::current_kernel();
  for (const large::Kernel* kernel : large::available_kernels()) {
    large::select_kernel(kernel);
    Rows rows(report, kernel->name, 1);
    products(rows, std::string_view(kernel->name).starts_with("AVX-512") ? 4 : 3);
  }
  large::select_kernel(best);
  Rows serial(report, "1 thread", 1);
  functions(serial);
  Rows parallel(report, "2 threads", 2);
  for (const std::size_t size : {10'000, 20'000, 50'000, 100'000, 1'000'000})
    parallel.product(size, size, never_slower);
  parallel.division(100'000, 100'000);
  parallel.text(100'000);
}
