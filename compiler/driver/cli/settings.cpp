#include "compiler/driver/cli/settings.h"

#include <fmt/core.h>

namespace primrec::driver {
namespace {

constexpr std::uint64_t most_threads = 1024;

// In the order of their enumerators.
std::vector<std::string_view> engine_names() { return {"auto", "jit", "interpreter"}; }
std::vector<std::string_view> rounding_names() { return {"nearest", "down", "up", "zero"}; }

// The word `default` undoes an earlier flag, which matters in the REPL.
template <class Value, class Read>
Arguments::Reader setter(Value& setting, Value initial, Read read) {
  return [&setting, initial, read](const std::string& text) {
    setting = text == "default" ? initial : static_cast<Value>(read(text));
  };
}

auto counts(std::uint64_t lowest, std::uint64_t highest = UINT64_MAX) {
  return [=](const std::string& text) { return read_count(text, lowest, highest); };
}

std::string text_or(const std::optional<std::uint64_t>& count, const char* otherwise) {
  return count ? std::to_string(*count) : otherwise;
}

}  // namespace

Engine read_engine(std::string_view text) { return static_cast<Engine>(read_choice(text, engine_names())); }

unsigned read_threads(std::string_view text) {
  return static_cast<unsigned>(read_count(text, 1, most_threads));
}

std::string_view name_of(Engine engine) { return engine_names()[static_cast<std::size_t>(engine)]; }

void declare_notation(Arguments& arguments, Settings& settings) {
  Notation& notation = settings.notation;
  arguments.option("-d,--places", "PLACES", "Print exactly this many places after the point",
                   setter(notation.places, {}, counts(0)));
  arguments.option("--base", "2..36", "Print in this base",
                   setter(notation.base, Notation().base, counts(2, 36)));
  arguments.option("--round", "HOW", "nearest (the default; ties to even), down, up or zero",
                   setter(notation.rounding, Notation().rounding,
                          [](const std::string& text) { return read_choice(text, rounding_names()); }));
  arguments.option("--continued-fraction", "N", "Print the first N partial quotients",
                   setter(settings.partial_quotients, {}, counts(1)));
}

void declare_engine(Arguments& arguments, Settings& settings) {
  arguments.option("--engine", "ENGINE", "auto (the default), jit or interpreter",
                   setter(settings.options.engine, Options().engine, read_engine));
  arguments.option("--threads", "N", "Default: all cores. The output never depends on it",
                   setter(settings.options.threads, Options().threads, read_threads));
}

void declare_evaluation(Arguments& arguments, Settings& settings) {
  Options& options = settings.options;
  arguments.option("-O", "0|1", "-O0 skips the optimiser",
                   setter(options.optimize, Options().optimize, counts(0, 1)));
  arguments.flag("--json", "Print results and errors as JSON, one object a line", settings.json);
  arguments.group("Limits for each statement");
  arguments.option("--timeout", "SECONDS", "Default: none",
                   setter(options.timeout_seconds, Options().timeout_seconds, read_seconds));
  arguments.option("--max-steps", "N", "Loop iterations really run. Default: none",
                   setter(options.max_steps, {}, counts(0)));
  arguments.option("--max-memory", "SIZE", "As in 500M or 2G. Default: half of the memory",
                   setter(options.max_memory, {}, read_bytes));
  arguments.option("--lookahead", "BITS", "Bits examined before a question is undecided. Default: 100000",
                   setter(options.lookahead, Options().lookahead, counts(0, std::uint64_t{1} << 40)));
}

std::vector<std::pair<std::string_view, std::string>> listed(const Settings& settings) {
  const Options& options = settings.options;
  return {
      {"places", text_or(settings.notation.places, "default")},
      {"base", std::to_string(settings.notation.base)},
      {"round", std::string(rounding_names()[static_cast<std::size_t>(settings.notation.rounding)])},
      {"continued-fraction", text_or(settings.partial_quotients, "default")},
      {"engine", std::string(name_of(options.engine))},
      {"threads", options.threads ? std::to_string(options.threads) : "default"},
      {"O", options.optimize ? "1" : "0"},
      {"timeout", options.timeout_seconds > 0 ? fmt::format("{}", options.timeout_seconds) : "default"},
      {"max-steps", text_or(options.max_steps, "default")},
      {"max-memory", text_or(options.max_memory, "default")},
      {"lookahead", std::to_string(options.lookahead)},
  };
}

}  // namespace primrec::driver
