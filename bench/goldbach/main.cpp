#include "bench/harness/harness.h"

int main(int argc, char** argv) {
  using namespace primrec;
  const bench::Report report("The Goldbach number, beside C with a sieve", argc, argv);
  const auto ours = [](const std::string& count, const std::string& threads) -> bench::Command {
    return {bench::primrec(), "digits", "goldbach", "-n", count, "--threads", threads};
  };
  const auto peer = [](const std::string& count) -> bench::Command {
    return {bench::peer("goldbach_sieve"), count};
  };
  bench::require(bench::output_of(ours("100000", "1")) == bench::output_of(peer("100000")),
                 "both print the same digits");
  const std::string count = "10000000";
  report.compare("10^7 digits, one thread", bench::process(ours(count, "1")), bench::process(peer(count)),
                 bench::at_most(1.15));
  report.compare("10^7 digits, all cores",
                 bench::process({bench::primrec(), "digits", "goldbach", "-n", count}),
                 bench::process(peer(count)), bench::at_most(1.15));
}
