#pragma once

#include "compiler/codegen/word_plan.h"

namespace primrec::codegen {

// Decides whether a planned region can run on several of its indices at once, in vector lanes. If so, it
// fills in `plan.lanes`, and which slots vary.
void plan_lanes(const ir::Procedure& procedure, const Region& region, bool has_wide_vectors, WordPlan& plan);

}  // namespace primrec::codegen
