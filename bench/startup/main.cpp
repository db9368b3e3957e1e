#include <fstream>
#include <string>

#include "bench/harness/harness.h"

namespace {

namespace bench = primrec::bench;

// Terms, equations and loops in turn, each of which uses the definition before it.
std::string chain_of_definitions(int count) {
  std::string path = bench::scratch_file("chain_" + std::to_string(count) + ".pr");
  std::ofstream file(path);
  file << "f0 = S\n";
  for (int i = 1; i < count; ++i) {
    const std::string name = "f" + std::to_string(i);
    const std::string before = "f" + std::to_string(i - 1);
    if (i % 3 == 0) file << name << " = C(" << before << ", C(S, " << before << "))\n";
    if (i % 3 == 1)
      file << name << "(0) = 1\n" << name << "(n+1) = " << name << "(n) + " << before << "(n)\n";
    if (i % 3 == 2) file << name << "(n) = sum(k < n: " << before << "(k) % " << i << ")\n";
  }
  bench::require(file.flush().good(), path + " is writable");
  return path;
}

void time_checking(const bench::Report& report) {
  const std::string name = "check: a definition among 100,000, and 10,000";
  if (!report.wants(name)) return;
  const auto times =
      report.measure({bench::process({bench::primrec(), "check", chain_of_definitions(100'000)}),
                      bench::process({bench::primrec(), "check", chain_of_definitions(10'000)})});
  report.row(name, times[0].seconds / 100'000, times[1].seconds / 10'000, bench::at_most(1.5));
}

void time_piping(const bench::Report& report) {
  constexpr int statements = 100'000;
  const std::string name = "a small piped statement";
  if (!report.wants(name)) return;
  const std::string path = bench::scratch_file("statements.pr");
  std::ofstream file(path);
  file << "f = R(S, C(S, C(S, P2)))\n";
  for (int i = 0; i < statements; ++i) file << "f(" << i << ", 3)\n";
  bench::require(file.flush().good(), path + " is writable");
  const bench::Trial piping = bench::process({"sh", "-c", "\"$0\" --json < \"$1\"", bench::primrec(), path});
  report.row(name, report.measure({piping})[0].seconds / statements, 0);
}

}  // namespace

int main(int argc, char** argv) {
  const bench::Report report("Starting and checking, whole process", argc, argv);
  const bench::Command ours = {bench::primrec(), "eval", "pi", "-d", "1000"};
  const bench::Command arb = {bench::peer("arb_pi_places"), "1000"};
  bench::require(bench::output_of(ours) == bench::output_of(arb), "primrec and Arb print the same places");
  report.compare("eval pi -d 1000, beside C with Arb", bench::process(ours), bench::process(arb),
                 bench::at_most(2));
  time_checking(report);
  time_piping(report);
}
