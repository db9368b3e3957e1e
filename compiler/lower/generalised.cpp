#include "compiler/lower/generalised.h"

namespace primrec::lower {

ir::Expr lower_generalised(Operation /*operation*/, const syntax::Span& span) {
  throw syntax::CompileError(span, "RCNs, NGCNs and GCNs can be checked, but not yet evaluated");
}

}  // namespace primrec::lower
