#pragma once

#include "compiler/optimize/loops/piece.h"

// The rules that solve loops. Each takes a loop on pure integers whose count is known to be positive, and
// gives its final state, or nothing.
namespace primrec::optimize {

using Solution = std::optional<Exprs>;

Solution solve_last_step(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_threshold(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_pairing_equation(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_by_phases(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_with_invariants(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_states_in_turn(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_shared_scan(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_quiet_tail(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_quiet_head(Inquiry& inquiry, const ir::Loop& loop);  // also takes a search
Solution solve_after_first_step(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_common_multiples(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_paired_state(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_short_loop(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_first_event(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_last_event(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_periodic_sum(Inquiry& inquiry, const ir::Loop& loop);
Solution solve_by_cases(Inquiry& inquiry, const ir::Loop& loop);

// The final state of a loop that reaches this point before its count. A loop without a count is a search, and
// where it never stops, neither does the result.
Solution follow_phases(Simplifier& simplifier, const ir::Loop& loop, const Point& point);

// For a `least` with a quiet head: whether it finds anything, told from the last witness; or null.
Expr exists_past_head(Simplifier& simplifier, const ir::Loop& scan);

// Makes a loop stop once it reaches a state that it cannot leave.
void add_early_exit(Simplifier& simplifier, ir::Loop& loop);

}  // namespace primrec::optimize
