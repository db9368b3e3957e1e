#include <cstdint>
#include <vector>

#include "bench/harness/harness.h"
#include "bench/library/plain/small.h"
#include "compiler/driver/workspace.h"
#include "runtime/real/expansion.h"
#include "small.h"
#include "tuned.h"

namespace {

namespace bench = primrec::bench;
using primrec::driver::Workspace;

struct DigitCase {
  const char* name;
  int (*digits)(tuned_context*, std::uint64_t, std::uint64_t, std::int8_t*);
  std::size_t count;
};

constexpr DigitCase digit_cases[] = {
    {"modular", tuned_modular_digits, 50'000'000},
    {"bits", tuned_bits_digits, 50'000'000},
    {"hash", tuned_hash_digits, 50'000'000},
    {"early_exit", tuned_early_exit_digits, 300'000},
    {"inner_loop", tuned_inner_loop_digits, 5'000'000},
    {"checked_loop", tuned_checked_loop_digits, 200'000},
    {"carried", tuned_carried_digits, 5'000'000},
    {"tabulated", tuned_tabulated_digits, 200'000},
};

// Both fill an array on one thread, with their code compiled and their tables warm.
void compare_digits(const bench::Report& report, const DigitCase& number) {
  const std::string name = std::string("digits: ") + number.name;
  if (!report.wants(name)) return;
  primrec::Session session({.engine = primrec::Engine::jit, .threads = 1});
  session.load_file(bench::source_file("bench/digit_functions/functions.pr"));
  const primrec::Number x = session.evaluate(number.name);
  tuned_context* context = tuned_context_new();
  tuned_context_set_threads(context, 1);

  std::vector<std::int8_t> digits(number.count);
  const auto from_library = [&] {
    bench::require(number.digits(context, 1, digits.size(), digits.data()) == TUNED_OK,
                   "the library answers");
  };
  const auto from_jit = [&] {
    Workspace::of(session).statement({}, [&](primrec::runtime::Context& own) {
      primrec::runtime::fill_digits(own, Workspace::state_of(x).value, 1, digits);
    });
  };
  from_library();
  const std::vector<std::int8_t> first = std::exchange(digits, std::vector<std::int8_t>(number.count));
  from_jit();
  bench::require(digits == first, "both give the same digits");
  report.compare(name + ", beside the JIT", bench::timed(from_library), bench::timed(from_jit),
                 bench::at_most(1.05));
  tuned_context_free(context);
}

struct CallCase {
  const char* name;
  int (*compiled)(small_context*, std::uint64_t, std::uint64_t, std::uint64_t*);
  std::uint64_t (*plain)(std::uint64_t, std::uint64_t);
};

constexpr CallCase call_cases[] = {
    {"product", small_product, plain_product},
    {"cantor", small_cantor, plain_cantor},
    {"mix", small_mix, plain_mix},
    {"steps", small_steps, plain_steps},
    {"root", small_root, plain_root},
};

void compare_calls(const bench::Report& report, const CallCase& function, small_context* context) {
  const std::string name = std::string("call: ") + function.name + (context ? "" : ", null context");
  if (!report.wants(name)) return;
  constexpr std::uint64_t calls = 200'000;
  std::uint64_t compiled_sum = 0;
  std::uint64_t plain_sum = 0;
  const auto compiled = [&] {
    std::uint64_t sum = 0;
    for (std::uint64_t a = 0, result = 0; a < calls; ++a)
      if (function.compiled(context, a, 77, &result) == SMALL_OK) sum += result;
    compiled_sum = sum;
  };
  const auto plain = [&] {
    std::uint64_t sum = 0;
    for (std::uint64_t a = 0; a < calls; ++a) sum += function.plain(a, 77);
    plain_sum = sum;
  };
  const auto times = report.measure({bench::timed(compiled), bench::timed(plain)});
  bench::require(compiled_sum == plain_sum, "both give the same values");
  const double plain_seconds = times[1].seconds / calls;
  constexpr double allowed_seconds = 10e-9;
  report.row(name + ", beside C", times[0].seconds / calls, plain_seconds,
             bench::at_most(1 + allowed_seconds / plain_seconds));
}

}  // namespace

int main(int argc, char** argv) {
  const bench::Report report("Compiled libraries; a call may take 10 ns more than in C", argc, argv);
  for (const DigitCase& number : digit_cases) compare_digits(report, number);
  small_context* context = small_context_new();
  for (const CallCase& function : call_cases) {
    compare_calls(report, function, context);
    compare_calls(report, function, nullptr);
  }
  small_context_free(context);
}
