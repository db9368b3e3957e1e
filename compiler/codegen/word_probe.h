#pragma once

#include "compiler/codegen/word_calls.h"

// A search changes nothing until it stops. So a probe may try its condition on many indices at once, in
// vector lanes.
namespace primrec::codegen {

struct Probe {
  const ir::Repeat* loop;
  Region region;
  WordPlan plan;
};

// None unless the loop is a search whose condition is cheap in lanes.
std::optional<Probe> plan_probe(const WordValues& enclosing, const ir::Repeat& loop);

// Does what the loop's next iterations below `end` would, and gives their number. If its guard fails, it
// leaves for the emitter's `failure` having done nothing.
llvm::Value* emit_probe(WordValues& enclosing, WordCalls& calls, const Probe& probe, llvm::Value* end);

}  // namespace primrec::codegen
