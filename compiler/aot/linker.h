#pragma once

#include <string>

#include "compiler/aot/interface.h"

// Joins object code to the part of the runtime that it needs, through the C compiler: $CC, or else `cc`. Only
// the interface's symbols stay visible. Both give the bytes of the result, or throw BuildError.
namespace primrec::aot {

std::string link_shared(const Interface& interface, const std::string& object, const std::string& soname);
// Any number of these can go into one program.
std::string link_relocatable(const Interface& interface, const std::string& object);

// The library that every compiled one needs and that has this symbol; empty if none has.
std::string dependency_that_defines(const std::string& symbol);

}  // namespace primrec::aot
