#pragma once

#include <span>

#include "compiler/check/body.h"

namespace primrec::check {

// Gives each typed node its facts, and returns those of the whole. It refuses what would make a class untrue:
// a search that gets into a real, and a decision about reals anywhere but in a printed expression.
unsigned classify(std::span<Clause> clauses, Type result, bool is_printed);

}  // namespace primrec::check
