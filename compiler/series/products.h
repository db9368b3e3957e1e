#pragma once

#include "compiler/ir/loop.h"
#include "compiler/series/reader.h"

namespace primrec::series {

// A loop with more states is not looked into.
inline constexpr std::size_t max_states = 8;

// Each next state as a function of the present ones, if all are affine.
std::optional<std::vector<AffineForm>> affine_steps(Reader& reader, const ir::Loop& loop);
// A closure from the loop's index to a tuple of these rows.
ir::Expr steps_closure(const ir::Loop& loop, const std::vector<AffineForm>& rows);

// What each step multiplies the state by, if the loop has one state and does nothing else. Otherwise null.
ir::Expr multiplier_of(Reader& reader, const ir::Loop& loop);

// The same for a loop whose one state is an integer, and is rounded down after each step. It is a quotient.
ir::Expr rounded_multiplier_of(Reader& reader, const ir::Loop& loop);

// The final value of a state, written with loops that have a multiplier, or null. This finds the products
// in a recursion that reaches several steps back, and in one that divides by rounding down.
ir::Expr as_products(Reader& reader, const ir::Loop& loop, std::size_t state);

}  // namespace primrec::series
