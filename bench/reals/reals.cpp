// Real expressions as whole processes on one thread, beside C programs that use MPFR and Arb.
#include "bench/harness/harness.h"

using namespace primrec;

namespace {

bench::Command ours(const std::string& expression, const std::string& places) {
  return {bench::primrec(), "eval", expression, "-d", places, "--threads", "1"};
}

bench::Command theirs(const std::string& name, const std::string& size) {
  return {bench::peer("real_expressions"), name, size};
}

void compare(const bench::Report& report, const std::string& name, const bench::Command& command,
             const bench::Command& peer, bench::Target target = {}) {
  if (!report.wants(name)) return;
  bench::require(bench::output_of(command) == bench::output_of(peer), name + ": both print the same digits");
  report.compare(name, bench::process(command), bench::process(peer), target);
}

void long_sum(const bench::Report& report) {
  const auto sum = [](const std::string& terms) { return ours("sum(k = 1.." + terms + ": sqrt(k))", "50"); };
  const std::string name = "sum of 10^6 square roots";
  if (!report.wants(name)) return;
  compare(report, name + ", beside Arb", sum("1000000"), theirs("roots", "1000000"));
  const auto samples = report.measure({bench::process(sum("1000000")), bench::process(sum("250000"))});
  report.row(name + ", beside 4 times a quarter", samples[0].seconds, 4 * samples[1].seconds,
             bench::at_most(1.25));
  report.row(name + ", memory beside 1 GiB", samples[0].peak_bytes, 1 << 30, bench::at_most(1),
             bench::Unit::bytes);
}

}  // namespace

int main(int argc, char** argv) {
  const bench::Report report("Real expressions, whole process, one thread", argc, argv);
  const std::string nested = "sin(tan(cos(1)))";
  compare(report, nested + ", 10^5 places, beside MPFR", ours(nested, "100000"),
          theirs("nested-mpfr", "100000"), bench::at_most(1.15));
  compare(report, nested + ", 10^5 places, beside Arb", ours(nested, "100000"), theirs("nested", "100000"));
  const std::string exp_log = "exp(sqrt(2)) + log(sqrt(3))";
  compare(report, exp_log + ", 10^6 places, beside Arb", ours(exp_log, "1000000"),
          theirs("exp-log", "1000000"));
  compare(report, "logistic map, 10^4 steps, beside Arb",
          ours("fold(i < 10000, x = real(1/2): 3.999 * x * (1 - x))", "100"), theirs("logistic", "10000"),
          bench::at_most(1.5));
  long_sum(report);
}
