#pragma once

#include <span>

#include "compiler/check/body.h"

namespace primrec::check {

// Gives each node and variable its type, and returns that of the result. Throws a Refusal.
Type infer_types(std::span<Clause> clauses, std::span<const Parameter> parameters);

}  // namespace primrec::check
