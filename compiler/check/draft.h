#pragma once

#include <string>
#include <vector>

#include "compiler/check/body.h"

namespace primrec::check {

// A definition whose names are resolved.
struct Draft {
  std::string name;
  bool is_function = false;
  bool is_printed = false;  // an expression or an assertion
  bool in_library = false;
  std::vector<Parameter> parameters;
  Body body;
};

// Infers the types and the class. Throws a Refusal.
DefinitionPtr complete(Draft draft);

}  // namespace primrec::check
