#pragma once

#include <span>
#include <string>

#include "compiler/check/definition.h"

namespace primrec::check {

// A .pr file that defines these names as they are now, with whatever else they need.
std::string write_program(std::span<const DefinitionPtr> definitions);

}  // namespace primrec::check
