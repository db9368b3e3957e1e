#pragma once

#include <doctest/doctest.h>

#include <array>
#include <random>
#include <string>

#include "runtime/multiply/kernel.h"
#include "runtime/support/context.h"

namespace primrec::runtime::large::test {

enum class Pattern { random, all_ones, long_runs, sparse, lowest_possible };
inline constexpr std::array patterns = {Pattern::random, Pattern::all_ones, Pattern::long_runs,
                                        Pattern::sparse, Pattern::lowest_possible};

inline bool same(mpz_srcptr a, mpz_srcptr b) { return mpz_cmp(a, b) == 0; }

inline Number small(long value) {
  Number number;
  mpz_set_si(number, value);
  return number;
}

inline Number product_of(mpz_srcptr a, mpz_srcptr b) {
  Number product;
  mpz_mul(product, a, b);
  return product;
}

// A job and a seeded source of operands.
class Fixture {
 public:
  Fixture() { gmp_randinit_default(state_); }
  ~Fixture() {
    gmp_randclear(state_);
    select_kernel(usual_kernel_);
  }

  std::size_t between(std::size_t least, std::size_t most) { return least + engine_() % (most - least + 1); }

  // Of exactly this many limbs.
  Number natural(std::size_t limbs, Pattern pattern) {
    Number number;
    if (limbs == 0) return number;
    const std::size_t bits = limbs * GMP_NUMB_BITS;
    if (pattern == Pattern::all_ones) {
      mpz_setbit(number, bits);
      mpz_sub_ui(number, number, 1);
      return number;
    }
    const std::size_t top =
        bits - (pattern == Pattern::lowest_possible ? GMP_NUMB_BITS : between(1, GMP_NUMB_BITS));
    if (pattern == Pattern::random) mpz_urandomb(number, state_, top);
    if (pattern == Pattern::long_runs) mpz_rrandomb(number, state_, top);
    if (pattern == Pattern::sparse)
      for (const std::size_t bit : {std::size_t{0}, between(0, top), between(0, top)})
        mpz_setbit(number, bit);
    mpz_setbit(number, top);
    return number;
  }

  Number natural(std::size_t limbs) { return natural(limbs, patterns[between(0, patterns.size() - 1)]); }

  Number integer(std::size_t limbs) {
    Number number = natural(limbs);
    if (between(0, 1) == 1) mpz_neg(number, number);
    return number;
  }

  // Runs the checks with each vector target that this machine has, and with none.
  static void on_every_target(FunctionRef<void()> checks) {
    std::vector<const Kernel*> kernels = available_kernels();
    kernels.push_back(nullptr);
    for (const Kernel* kernel : kernels) {
      INFO("target ", std::string(kernel ? kernel->name : "GMP"));
      select_kernel(kernel);
      checks();
    }
  }

  Job job{Limits{.threads = 2}};
  Context context{job};

 private:
  const Kernel* usual_kernel_ = current_kernel();
  gmp_randstate_t state_;
  std::mt19937_64 engine_;
};

}  // namespace primrec::runtime::large::test
