#pragma once

#include <span>
#include <string>

#include "compiler/aot/interface.h"
#include "compiler/codegen/target.h"

namespace primrec::aot {

// An object file with the interface's functions, which still needs the runtime. `functions` holds the
// optimised code of each export.
std::string object_code(const Interface& interface, std::span<const ir::Function> functions,
                        codegen::Target::Cpu cpu);

}  // namespace primrec::aot
