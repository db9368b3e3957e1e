#pragma once

#include <string_view>
#include <vector>

#include "compiler/driver/repl/repl.h"

namespace primrec::driver {

// The line without its colon.
void run_colon_command(Repl& repl, std::string_view line);
std::vector<std::string_view> colon_command_names();
// The full name; empty if no command starts so.
std::string_view colon_command_meant_by(std::string_view start);
// Runs `work`, and says how long it took.
void timed(Shell& shell, FunctionRef<void()> work);

}  // namespace primrec::driver
