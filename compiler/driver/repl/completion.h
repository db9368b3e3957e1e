#pragma once

#include <string_view>

#include "compiler/check/environment.h"
#include "compiler/driver/repl/line_editor.h"

namespace primrec::driver {

// Of a command, a setting, a file or a name, as the line calls for.
Completions complete(const check::Environment& environment, std::string_view line);

}  // namespace primrec::driver
