#pragma once

#include "compiler/lower/operation.h"

namespace primrec::lower {

// Everything that makes or takes an RCN, an NGCN or a GCN: the three forms, whose functions come as closures,
// `gcn(x)`, `+`, `-` and `*` on operands of any class but RCN, and `digit` and `approx` of an RCN.
ir::Expr lower_generalised(Operation operation, const syntax::Span& span);

}  // namespace primrec::lower
