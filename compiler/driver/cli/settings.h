#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/driver/cli/arguments.h"
#include "primrec/primrec.h"

namespace primrec::driver {

// What the flags that the commands share have set.
struct Settings {
  Options options;
  Notation notation;
  std::optional<std::uint64_t> partial_quotients;
  bool json = false;
};

// -d, --base, --round and --continued-fraction, for the commands that print values.
void declare_notation(Arguments& arguments, Settings& settings);
// --engine and --threads.
void declare_engine(Arguments& arguments, Settings& settings);
// -O, the limits and --json.
void declare_evaluation(Arguments& arguments, Settings& settings);

Engine read_engine(std::string_view text);
unsigned read_threads(std::string_view text);
std::string_view name_of(Engine engine);
// The name and the value of each.
std::vector<std::pair<std::string_view, std::string>> listed(const Settings& settings);

}  // namespace primrec::driver
