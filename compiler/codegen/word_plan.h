#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "compiler/codegen/interval.h"
#include "compiler/ir/procedure.h"

// Range analysis. It plans a copy of part of a procedure on plain machine words: how wide each value is, and
// which operations need a check. A guard on the inputs, or a failed check, sends the work back to the general
// code.
namespace primrec::codegen {

using ir::Slot;

// A word copy of a loop runs this many iterations at a time, and polls between them.
inline constexpr std::uint32_t chunk_length = 4096;

inline constexpr unsigned most_lanes = 64;

struct WordPlan;

// A whole function, a chunk of a loop, a chunk of the loop over digits, or the probe of a search.
struct Region {
  ir::BlockId body = ir::Procedure::entry;
  std::uint32_t depth = 0;
  std::optional<Slot> index = {};
  const ir::Repeat* loop = nullptr;
  // Of a probe: the search's stop, and the plan of the copy that the search is in.
  std::optional<Slot> result = {};
  const WordPlan* enclosing = nullptr;

  bool is_probe() const { return enclosing != nullptr; }
};

// How many bits the guard allows the inputs. Narrow ones have products that fit a word, and sums that fit
// half. Vectors of doubles can divide those of the middle tier.
enum class Tier : std::uint8_t { narrow = 30, doubles = 49, full = 62 };

struct Held {
  Interval range;
  unsigned width = 64;
  bool checked = false;                  // the operation that makes it may leave the range
  bool wrapped = false;                  // only its low 64 bits matter, and only they are kept
  bool varying = false;                  // it differs from one index of the region to the next
  std::optional<mpz_class> stride = {};  // and always by this much

  bool operator==(const Held&) const = default;
};

struct WordPlan {
  std::map<Slot, Held> slots;       // every integer that the region touches
  std::map<Slot, Interval> inputs;  // read from outside, with what the guard allows
  std::set<Slot> outputs;           // written back
  std::set<Slot> bounded_states;    // accumulators that cannot leave their range in their loop's iterations
  bool has_checks = false;          // arithmetic that may overflow, or that needs double words
  bool has_slow_words = false;      // any check, call or full division, which narrower inputs might avoid

  unsigned lanes = 1;           // how many of the region's indices run at once
  std::set<Slot> masked_loops;  // by index: those that some lanes leave before others
  bool reads_sieve = false;
  bool is_steady = false;  // it declines unless each loop that is carried between digits takes one step
};

// The range of what a callee gives on words; none if it has no word form.
using CalleeRange = FunctionRef<std::optional<Interval>(const ir::Function&)>;

// None if the region needs more than integers of up to 128 bits, or is too large to copy.
std::optional<WordPlan> plan_words(const ir::Procedure& procedure, const Region& region, Tier tier,
                                   CalleeRange callee_range);

// Whether, in any rounding mode, the quotient of the two as doubles has the right floor. So then has
// (a + 1/2) times the reciprocal: the error is under 2^-51 * a/b, less than the 1/(2b) to the nearest
// integer. A divisor that a double cannot hold is so much larger than the dividend that the floor stays 0.
bool divides_as_doubles(const Interval& dividend, const Interval& divisor);

// The branch that is always taken, if the ranges show one. The plan covers no other.
std::optional<ir::BlockId> only_branch(const ir::Procedure& procedure, const ir::Branch& branch,
                                       const std::map<Slot, Held>& slots);

// The slot that both branches end by setting, if the branch is a choice of values.
std::optional<Slot> chosen_slot(const ir::Procedure& procedure, const ir::Branch& branch);

// Whether powers of this base are read from a table, where others are shifts or calls.
inline bool has_table_of_powers(const Interval& base) {
  return base.is_single() && base.low > 2 && base.log2_if_power() < 0;
}

// Whether the word form of an operation calls its kernel.
bool calls_kernel(const ir::Compute& compute, const std::map<Slot, Held>& slots);

}  // namespace primrec::codegen
