#pragma once

#include <string>

#include "compiler/aot/interface.h"

// The source files that go beside a library. `file` is the library's name, without its folder.
namespace primrec::aot {

std::string c_header(const Interface& interface, const std::string& file);

// Throws syntax::Refusal if two definitions would have one name.
std::string python_module(const Interface& interface, const std::string& file);
// Whether a module of this name could not be imported, or would hide one of Python's own.
bool python_reserves(const std::string& module);

// The signature, the class and the text of a definition, without control characters.
std::vector<std::string> documentation(const check::Definition& definition);

}  // namespace primrec::aot
