#include <cstdint>

#include "bench/harness/harness.h"

namespace {

namespace bench = primrec::bench;

struct Case {
  const char* name;
  std::uint64_t count;
  bool is_compute_bound;  // and free of carried state, so that a second thread can help
};

constexpr Case cases[] = {
    {"modular", 1'000'000'000, false},      {"bits", 1'000'000'000, false},
    {"hash", 1'000'000'000, false},         {"early_exit", 20'000'000, true},
    {"inner_loop", 1'000'000'000, true},    {"checked_loop", 100'000'000, true},
    {"carried", 200'000'000, false},        {"tabulated", 1'000'000, false},
    {"two_primes", 30'000'000, false},      {"digit_sum", 200'000'000, false},
    {"carried_word", 1'000'000'000, false},
};

bench::Command ours(const Case& number, std::uint64_t count, const char* threads) {
  return {bench::primrec(),
          "digits",
          "-f",
          bench::source_file("bench/digit_functions/functions.pr"),
          number.name,
          "-n",
          std::to_string(count),
          "--threads",
          threads};
}

bench::Command peer(const Case& number, std::uint64_t count) {
  return {bench::peer("digit_functions"), number.name, std::to_string(count)};
}

}  // namespace

int main(int argc, char** argv) {
  const bench::Report report("Digit functions, whole process, beside C at -O3 -march=native", argc, argv);
  for (const Case& number : cases) {
    const std::string name = number.name;
    if (!report.wants(name)) continue;
    constexpr std::uint64_t checked = 300'000;
    bench::require(bench::output_of(ours(number, checked, "1")) == bench::output_of(peer(number, checked)),
                   name + " prints what C does");
    std::vector trials = {bench::process(ours(number, number.count, "1")),
                          bench::process(peer(number, number.count))};
    if (number.is_compute_bound) trials.push_back(bench::process(ours(number, number.count, "2")));
    const auto times = report.measure(trials);
    report.row(name + ", " + std::to_string(number.count) + " digits", times[0].seconds, times[1].seconds,
               bench::at_most(1.15));
    if (number.is_compute_bound)
      report.row(name + ", one thread beside two", times[0].seconds, times[2].seconds, bench::at_least(1.8));
  }
}
