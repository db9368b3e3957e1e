#include <fmt/core.h>
#include <malloc.h>
#include <mpfr.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cstdio>

#include "compiler/driver/cli/command.h"
#include "compiler/lower/lower.h"

namespace primrec::driver {
namespace {

using Clock = std::chrono::steady_clock;

struct Measurement {
  double compile_seconds;
  double digits_per_second;
  double peak_bytes;
};

struct Spread {
  double median;
  double lowest;
  double highest;
};

Spread spread_of(std::vector<Measurement> runs, double Measurement::* figure) {
  std::ranges::sort(runs, {}, figure);
  const double median = (runs[(runs.size() - 1) / 2].*figure + runs[runs.size() / 2].*figure) / 2;
  return {median, runs.front().*figure, runs.back().*figure};
}

// Where Linux does not allow it, the peak is that of the process so far.
void reset_peak_memory() {
  malloc_trim(0);
  if (std::FILE* file = std::fopen("/proc/self/clear_refs", "we")) {
    std::fputs("5", file);
    std::fclose(file);
  }
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  long kibibytes = usage.ru_maxrss;
  if (std::FILE* file = std::fopen("/proc/self/status", "re")) {
    char line[256];
    while (std::fgets(line, sizeof line, file) && std::sscanf(line, "VmHWM: %ld", &kibibytes) != 1) {
    }
    std::fclose(file);
  }
  return 1024.0 * static_cast<double>(kibibytes);
}

Measurement measure(Shell& shell, const std::string& expression, std::uint64_t count) {
  Workspace& workspace = shell.workspace();
  workspace.clear_caches();
  mpfr_free_cache();
  reset_peak_memory();

  const Clock::time_point start = Clock::now();
  Clock::time_point optimized;
  workspace.statement({}, [&](runtime::Context&) {
    const check::Statement checked = workspace.expression(expression);
    workspace.optimizer().optimize(lower::lower(*checked.value));
    optimized = Clock::now();
    const Number x = workspace.evaluate(*checked.value, checked.span);
    shell.session().integer_part(x);
    shell.session().digits(x, 1, count, [](std::string_view) {});
  });
  const auto seconds = [](Clock::duration time) { return std::chrono::duration<double>(time).count(); };
  const double in_llvm = workspace.llvm_seconds();
  const double running = std::max(seconds(Clock::now() - optimized) - in_llvm, 1e-9);
  return {seconds(optimized - start) + in_llvm, static_cast<double>(count) / running, peak_memory()};
}

std::string json_fields(std::string_view name, const Spread& spread) {
  return fmt::format(R"(,"{0}":{1:.9g},"{0}_range":[{2:.9g},{3:.9g}])", name, spread.median, spread.lowest,
                     spread.highest);
}

std::string in_unit(const Spread& spread, double unit, std::string_view name) {
  const int places = spread.median >= 100 * unit ? 0 : spread.median >= 10 * unit ? 1 : 2;
  return fmt::format("{1:.{0}f}{2} ({3:.{0}f} to {4:.{0}f})", places, spread.median / unit, name,
                     spread.lowest / unit, spread.highest / unit);
}

std::string rate_text(const Spread& rate) {
  if (rate.median >= 1e9) return in_unit(rate, 1e9, " billion");
  return rate.median >= 1e6 ? in_unit(rate, 1e6, " million") : in_unit(rate, 1, "");
}

// For a flag that takes values with commas between them.
template <class Value>
Arguments::Reader list_reader(std::vector<Value>& values, Value (*read)(std::string_view)) {
  return [&values, read](std::string_view text) {
    for (std::size_t start = 0, end = 0; end != std::string_view::npos; start = end + 1) {
      end = text.find(',', start);
      values.push_back(read(text.substr(start, end - start)));
    }
  };
}

class Bench : public Command {
  void declare(Arguments& arguments, Settings&) override {
    arguments.operand("EXPR", "A number", expression_);
    arguments.option(
        "-n", "COUNT", "How many signed binary digits",
        [this](const std::string& text) { count_ = read_count(text, 1); }, Need::required);
    arguments.option("--runs", "N", "Runs for each row. Default: 5",
                     [this](const std::string& text) { runs_ = read_count(text, 1, 1'000'000); });
    arguments.option("--engine", "ENGINE,...", "Any of auto, jit and interpreter",
                     list_reader(engines_, read_engine));
    arguments.option("--threads", "N,...", "Thread counts. Default: all cores",
                     list_reader(threads_, read_threads));
  }

  void run(Shell& shell) override {
    Settings settings = shell.settings();
    if (engines_.empty()) engines_ = {settings.options.engine};
    if (threads_.empty()) threads_ = {settings.options.threads};
    bool first_row = true;
    for (const Engine engine : engines_)
      for (const unsigned threads : threads_) {
        settings.options.engine = engine;
        settings.options.threads = threads;
        shell.apply(settings);
        std::vector<Measurement> runs;
        while (runs.size() < runs_) runs.push_back(measure(shell, expression_, count_));
        print_row(shell, runs, std::exchange(first_row, false));
      }
  }

  void print_row(Shell& shell, const std::vector<Measurement>& runs, bool with_heading) const {
    const std::string_view engine = name_of(shell.settings().options.engine);
    const unsigned threads = shell.workspace().job().threads();
    const Spread compile = spread_of(runs, &Measurement::compile_seconds);
    const Spread rate = spread_of(runs, &Measurement::digits_per_second);
    const Spread memory = spread_of(runs, &Measurement::peak_bytes);
    if (shell.settings().json)
      return shell.console().write(
          fmt::format(R"({{"engine":"{}","threads":{},"digits":{},"runs":{}{}{}{}}})"
                      "\n",
                      engine, threads, count_, runs_, json_fields("compile_seconds", compile),
                      json_fields("digits_per_second", rate), json_fields("peak_memory_bytes", memory)));
    constexpr std::string_view row = "{:<12} {:>7}  {:<25} {:<29} {}";
    if (with_heading)
      shell.print(fmt::format(row, "engine", "threads", "compile time", "digits a second", "peak memory"));
    shell.print(fmt::format(row, engine, threads, in_unit(compile, 1e-3, " ms"), rate_text(rate),
                            in_unit(memory, 1 << 20, " MiB")));
  }

  std::string expression_;
  std::uint64_t count_ = 0;
  std::uint64_t runs_ = 5;
  std::vector<Engine> engines_;
  std::vector<unsigned> threads_;
};

}  // namespace

std::unique_ptr<Command> make_bench() { return std::make_unique<Bench>(); }

}  // namespace primrec::driver
