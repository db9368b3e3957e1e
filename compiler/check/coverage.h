#pragma once

#include <optional>
#include <span>
#include <vector>

#include "compiler/check/body.h"

namespace primrec::check {

// The least arguments that no clause matches, if there are any. Throws a Refusal if the cases are too many.
std::optional<std::vector<std::uint64_t>> find_uncovered(std::span<const Clause> clauses);

}  // namespace primrec::check
