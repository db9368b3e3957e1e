#pragma once

#include <optional>

#include "compiler/expand/stages.h"
#include "compiler/ir/build.h"

namespace primrec::expand {

// A real that is not computed from other reals, in fixed point. Its parts are exact expressions.
struct Leaf {
  ir::Expr middle;
  std::int64_t radius;               // in units of the last place
  ir::Expr holds = ir::constant(1);  // if this is 0, nothing is known
  ir::Expr tail = ir::constant(0);   // as in balls.pr
};

// For a digit form, a limit, a series or an algebraic number.
std::optional<Leaf> leaf_of(Workbench& workbench, const RealCoding& coding, const ir::Expr& number,
                            const ir::Expr& precision);

}  // namespace primrec::expand
