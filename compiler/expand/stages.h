#pragma once

#include <optional>
#include <string>

#include "compiler/expand/definitions.h"
#include "compiler/optimize/pipeline.h"

// The stages of an expansion, in order. Each may throw a Refusal.
namespace primrec::expand {

// A number that is written as a `prcn`, `sprcn` or `rcn` form, perhaps negated or behind names and calls.
std::optional<ir::Expr> digit_form(const ir::Expr& number);

// Reals become balls (reals.pr). A function that handles any gets a last parameter, their frame.
ir::Function without_reals(Definitions& definitions, optimize::Optimizer& optimizer,
                           const ir::Function& function);

// Integers and rationals become their codes (codes.pr).
ir::Function on_naturals(Definitions& definitions, const ir::Function& function);

// Leaves only constants, `+ 1`, calls, `after`, searches, and folds with one state and no exit (naturals.pr).
ir::Function in_basic_operations(Definitions& definitions, const ir::Function& function);

struct Terms {
  std::string definitions;  // a line each
  std::string name;         // of the last
};

// No definition is called `reserved`.
Terms write_terms(const ir::Function& basic, const std::string& reserved);

}  // namespace primrec::expand
