#pragma once

#include <string_view>

#include "compiler/driver/repl/line_editor.h"
#include "compiler/driver/repl/repl.h"

namespace primrec::driver {

// The line without its colon.
void run_colon_command(Repl& repl, std::string_view line);
// Of a command, a setting, a file or a name, as the line calls for.
Completions complete(const check::Environment& environment, std::string_view line);
// Runs `work`, and says how long it took.
void timed(Shell& shell, FunctionRef<void()> work);

}  // namespace primrec::driver
