#pragma once

#include <string>

#include "compiler/check/definition.h"
#include "compiler/optimize/pipeline.h"
#include "runtime/support/context.h"

namespace primrec::expand {

// A .pr file of pure terms that ends by defining the subject's name, or `result` for an expression. For a
// number that is not exact, the last line is the form of its class on those terms, such as `NAME = sprcn(I,
// f)`. Throws runtime::Error, with the reason, if there is no such file.
std::string pure_terms(runtime::Context& context, optimize::Optimizer& optimizer,
                       const check::Definition& subject);

}  // namespace primrec::expand
