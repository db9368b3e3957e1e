#pragma once

#include <string>

#include "compiler/check/definition.h"
#include "compiler/optimize/pipeline.h"
#include "runtime/support/context.h"

namespace primrec::expand {

// A .pr file of pure terms that ends by defining the subject's name, or `result` for an expression. For a
// real the last line is `NAME = sprcn(I, f)`, or `rcn(I, f)`. Throws runtime::Error, with the reason, if
// there is no such file.
std::string pure_terms(runtime::Context& context, optimize::Optimizer& optimizer,
                       const check::Definition& subject);

}  // namespace primrec::expand
