// Whole processes, output included, beside Arb. To stay short, it runs only some rows at 10^7 places, and
// each once. Selecting "long" gives medians of them all, and 10^8 places.
#include <algorithm>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <string>
#include <string_view>

#include "bench/harness/harness.h"

namespace {

using namespace primrec;

struct Number {
  std::string expression;
  std::string in_arb;
  double target_at_ten_million;
  bool is_slow;  // for Arb, at ten million places
};

std::string places(int power) { return "1" + std::string(power, '0'); }

bench::Command evaluation(const std::string& expression, int power, int threads) {
  return {bench::primrec(),
          "eval",
          "-f",
          bench::source_file("bench/series/own.pr"),
          expression,
          "-d",
          places(power),
          "--threads",
          std::to_string(threads)};
}

// The two round at different places, so their last few digits may differ.
bool digits_agree(const std::string& ours, const std::string& theirs, long count) {
  std::ifstream a(ours), b(theirs);
  using Text = std::istreambuf_iterator<char>;
  long same = 0;
  for (Text x(a), y(b); x != Text() && y != Text() && *x == *y; ++x, ++y) ++same;
  return same > count - 8;
}

// Our medians, or zeros if the row is not wanted.
bench::Sample beside_arb(const bench::Report& report, const std::string& name, const Number& number,
                         int power, int threads, bool once) {
  if (!report.wants(name)) return {};
  const std::string ours = bench::scratch_file("series.ours"), theirs = bench::scratch_file("series.arb");
  const bench::Command peer = {bench::peer("arb_constants"), number.in_arb, places(power),
                               std::to_string(threads)};
  const std::vector trials = {bench::process(evaluation(number.expression, power, threads), ours),
                              bench::process(peer, theirs)};
  const auto medians = once ? std::vector{trials[0](), trials[1]()} : report.measure(trials);
  bench::require(digits_agree(ours, theirs, std::stol(places(power))), name + " agrees with Arb");
  std::remove(ours.c_str());
  std::remove(theirs.c_str());
  report.row(name, medians[0].seconds, medians[1].seconds,
             bench::at_most(power == 7 ? number.target_at_ten_million : 1.1));
  report.row("  peak memory", medians[0].peak_bytes, medians[1].peak_bytes, bench::at_most(1.5),
             bench::Unit::bytes);
  return medians[0];
}

void both_sizes(const bench::Report& report, const Number& number, int threads, bool with_long_rows) {
  const auto name = [&](int power) {
    return number.expression + ", 10^" + std::to_string(power) + " places, threads " +
           std::to_string(threads);
  };
  const bench::Sample small = beside_arb(report, name(6), number, 6, threads, false);
  if (number.is_slow && !with_long_rows) return;
  const bench::Sample large = beside_arb(report, name(7) + (with_long_rows ? ", long" : ", one run"), number,
                                         7, threads, !with_long_rows);
  if (small.seconds == 0 || large.seconds == 0) return;
  report.row("  time at ten times the size", large.seconds, small.seconds);
  report.row("  memory at ten times the size", large.peak_bytes, small.peak_bytes, {}, bench::Unit::bytes);
}

void hundred_million_places(const bench::Report& report) {
  const std::string name = "pi, 10^8 places, threads 2, long";
  if (!report.wants(name)) return;
  const std::string file = bench::scratch_file("series.ours");
  bench::Command command = evaluation("pi", 8, 2);
  command.insert(command.end(), {"--round", "zero"});
  const bench::Sample sample = bench::process(command, file)();
  std::string last;
  std::ifstream(file).seekg(-11, std::ios::end) >> last;
  std::remove(file.c_str());
  bench::require(last == "0187751592", name + " ends in the published digits");
  report.row(name, sample.seconds, 0);
  report.row("  peak memory, beside 2 GiB", sample.peak_bytes, 0x1p31, bench::at_most(1), bench::Unit::bytes);
}

}  // namespace

int main(int argc, char** argv) {
  const bench::Report report("Series, beside Arb", argc, argv);
  const bool with_long_rows =
      std::any_of(argv + 1, argv + argc, [](std::string_view text) { return text.ends_with("long"); });
  const Number numbers[] = {
      {"chudnovsky", "pi", 0.4, false},        {"euler", "e", 0.4, false},
      {"sqrt(2)", "sqrt(2)", 0.4, false},      {"ln2", "ln2", 1.1, true},
      {"zeta3", "zeta3", 1.1, true},           {"catalan", "catalan", 1.1, true},
      {"sqrt(e/pi)", "sqrt(e/pi)", 1.1, true},
  };
  for (const Number& number : numbers)
    for (const int threads : {1, 2}) both_sizes(report, number, threads, with_long_rows);
  report.compare("chudnovsky beside the library's pi, 10^6 places",
                 bench::process(evaluation("chudnovsky", 6, 1)), bench::process(evaluation("pi", 6, 1)),
                 bench::at_most(1.1));
  if (with_long_rows) hundred_million_places(report);
}
