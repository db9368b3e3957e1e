#pragma once

#include "compiler/optimize/loops/rungs.h"

namespace primrec::optimize {

// The final state of a loop whose inner loops are already solved, in closed form or at least with cheaper
// loops.
Solution try_solving(Simplifier& simplifier, ir::Loop loop);
// The same, or else the components of the simplified fold.
Exprs solve_loop(Simplifier& simplifier, const ir::Loop& loop);

// ir::least and ir::close_search, solved where possible.
Expr solve_least(Simplifier& simplifier, const Least& least, const ir::Origin& origin);
Expr solve_search(Simplifier& simplifier, const ir::Binder& search);
// Whether a scan finds anything, where that is easier than what it finds; or null.
Expr solve_existence(Simplifier& simplifier, const Least& least, const ir::Origin& origin);
// Something faster than trying each index in turn, for a `least` that has no closed form; or null.
Expr shorten_scan(Simplifier& simplifier, const Least& least, const ir::Origin& origin);

}  // namespace primrec::optimize
