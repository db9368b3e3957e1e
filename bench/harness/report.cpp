#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "bench/harness/harness.h"

namespace primrec::bench {
namespace {

constexpr int fewest_runs = 3;
constexpr int most_runs = 41;
constexpr std::chrono::milliseconds time_for_a_row{1500};
constexpr const char* row_format = "%-52s %10s %10s %7s  %s\n";

std::string formatted(const char* format, double value) {
  char text[64];
  std::snprintf(text, sizeof text, format, value);
  return text;
}

std::string quantity(double value, Unit unit) {
  if (unit == Unit::bytes) return formatted("%.1f MiB", value / (1 << 20));
  if (unit == Unit::count) return formatted("%.4g", value);
  if (value >= 1) return formatted("%.2f s", value);
  if (value >= 1e-3) return formatted("%.2f ms", value * 1e3);
  return value >= 1e-6 ? formatted("%.2f us", value * 1e6) : formatted("%.2f ns", value * 1e9);
}

std::string verdict(double ratio, Target target) {
  if (target.kind == Target::Kind::none) return "";
  const bool upper = target.kind == Target::Kind::at_most;
  const bool met = upper ? ratio <= target.ratio : ratio >= target.ratio;
  return formatted(upper ? "<= %.2f" : ">= %.2f", target.ratio) + (met ? "  met" : "  MISSED");
}

double median(std::vector<Sample>& samples, double Sample::* field) {
  std::ranges::sort(samples, {}, field);
  return (samples[(samples.size() - 1) / 2].*field + samples[samples.size() / 2].*field) / 2;
}

}  // namespace

Report::Report(const std::string& title, int argc, char** argv) {
  for (int i = 1; i < argc; ++i) {
    if (std::string_view(argv[i]) == "--runs") {
      runs_ = i + 1 < argc ? std::atoi(argv[++i]) : 0;
      require(runs_ > 0, "--runs is followed by a positive number");
    } else {
      selectors_.emplace_back(argv[i]);
    }
  }
  std::printf("\n");
  std::printf(row_format, title.c_str(), "ours", "peer", "ratio", "target");
  std::fflush(stdout);
}

bool Report::wants(const std::string& name) const {
  return selectors_.empty() || std::ranges::any_of(selectors_, [&](const std::string& selector) {
           return name.find(selector) != std::string::npos;
         });
}

std::vector<Sample> Report::measure(const std::vector<Trial>& trials) const {
  std::vector<std::vector<Sample>> samples(trials.size());
  const auto deadline = std::chrono::steady_clock::now() + time_for_a_row;
  const auto enough = [&](int runs) {
    if (runs_ > 0) return runs >= runs_;
    return runs >= most_runs || (runs >= fewest_runs && std::chrono::steady_clock::now() > deadline);
  };
  for (int runs = 0; !enough(runs); ++runs)
    for (std::size_t i = 0; i < trials.size(); ++i) samples[i].push_back(trials[i]());

  std::vector<Sample> medians;
  for (auto& each : samples)
    medians.push_back({median(each, &Sample::seconds), median(each, &Sample::peak_bytes)});
  return medians;
}

void Report::compare(const std::string& name, const Trial& ours, const Trial& peer, Target time,
                     Target memory) const {
  if (!wants(name)) return;
  const std::vector<Sample> medians = measure({ours, peer});
  row(name, medians[0].seconds, medians[1].seconds, time);
  if (memory.kind != Target::Kind::none)
    row("  peak memory", medians[0].peak_bytes, medians[1].peak_bytes, memory, Unit::bytes);
}

void Report::row(const std::string& name, double ours, double peer, Target target, Unit unit) const {
  if (peer == 0) {
    std::printf(row_format, name.c_str(), quantity(ours, unit).c_str(), "", "", "");
  } else {
    std::printf(row_format, name.c_str(), quantity(ours, unit).c_str(), quantity(peer, unit).c_str(),
                formatted("%.2f", ours / peer).c_str(), verdict(ours / peer, target).c_str());
  }
  std::fflush(stdout);
}

}  // namespace primrec::bench
