#pragma once

#include <string>

#include "compiler/check/body.h"
#include "runtime/support/function_ref.h"

namespace primrec::check {

// A function node in the notation of a .pr file. `name_of` gives the text for a definition that it mentions.
std::string print_term(const Clause& clause, NodeId id, FunctionRef<std::string(const Definition&)> name_of);

// "C(function, P1, ..., Pk)", which ignores further arguments. With a prefix such as "C5" it has that arity.
std::string with_open_arity(std::string_view function, std::size_t arity, std::string_view prefix = "C");

}  // namespace primrec::check
