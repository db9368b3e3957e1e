#pragma once

#include "compiler/ir/expr.h"

namespace primrec::lower {

// The turn counter of a unary closure, as runtime/generalised/kernels.h defines it. It is an ordinary pure
// function, made before any optimisation, so the optimiser may speed it up but cannot change the count.
ir::Expr turn_counter(const ir::Expr& closure);

// Equal expressions are one node of the graph, but a search that is written twice takes its turns twice. So a
// node that itself searches is marked with its place in the source, as `after(place, node)`. Any other node
// is returned as it is.
ir::Expr with_place(const ir::Expr& node, std::uint64_t place);
inline bool has_place(const ir::Expr& node) { return node.is(ir::Op::after) && node[0].is(ir::Op::constant); }

}  // namespace primrec::lower
