#pragma once

#include "compiler/ir/loop.h"
#include "compiler/series/reader.h"

namespace primrec::series {

// What each step multiplies the state by, if the loop has one state and does nothing else. Otherwise null.
ir::Expr multiplier_of(Reader& reader, const ir::Loop& loop);

// The final value of a state, written with loops that have a multiplier, or null. This finds the products
// in a recursion that reaches several steps back, and in one that divides by rounding down.
ir::Expr as_products(Reader& reader, const ir::Loop& loop, std::size_t state);

}  // namespace primrec::series
