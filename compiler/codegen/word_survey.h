#pragma once

#include <map>
#include <optional>
#include <set>

#include "compiler/codegen/word_plan.h"

namespace primrec::codegen {

// How much of a value its readers need, least first.
enum class Demand : std::uint8_t {
  low_word,  // it ends in a remainder by a power of two, so arithmetic may wrap
  reduced,   // it ends in a remainder or a shift, so a double word is better than a check that may fail
  whole,
};

// What can be known of a region without ranges.
struct Survey {
  std::set<Slot> read;
  std::set<Slot> written;
  std::map<Slot, Demand> demand;
};

// None if the region cannot run on words. Given a plan, it leaves out the branches that are never taken.
std::optional<Survey> survey(const ir::Procedure& procedure, const Region& region, CalleeRange callee_range,
                             const WordPlan* plan = nullptr);

// The one number that the slot holds, if it is an integer constant.
std::optional<Interval> constant_range(const ir::Procedure& procedure, Slot slot);

inline bool is_integer(const ir::Procedure& procedure, Slot slot) {
  return procedure.slots[slot].type <= ir::Type::integer;
}

// Whether the slot lives longer than the region, or is an argument.
inline bool is_outer(const ir::Procedure& procedure, const Region& region, Slot slot) {
  return slot < procedure.parameter_count || procedure.slots[slot].depth < region.depth;
}

}  // namespace primrec::codegen
