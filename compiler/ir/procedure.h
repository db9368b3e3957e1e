#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "compiler/ir/expr.h"

// A function of the graph put in order: instructions on the slots of a frame. The interpreter and the code
// generator both start from it, so they agree on what is evaluated, and how often.
namespace primrec::ir {

using Slot = std::uint32_t;
using BlockId = std::uint32_t;

struct Compute {
  Slot target;
  Op op;  // arithmetic, or `kernel`
  const runtime::Kernel* kernel;
  std::vector<Slot> operands;
};

struct Call {
  Slot target;
  Function callee;
  std::vector<Slot> arguments;
};

struct Copy {
  Slot target;
  Slot source;
};

struct Branch {
  Slot condition;
  BlockId then;
  BlockId otherwise;
  std::optional<bool> usual = {};  // the condition, if it is nearly always the same
};

// while (index < count) { body; swap(state, next); ++index; if (stop) break; }
struct Repeat {
  std::optional<Slot> count;  // none: for ever
  Slot index;
  std::vector<Slot> state;
  std::vector<Slot> next;
  std::optional<Slot> stop;
  BlockId body;
  std::uint32_t depth;     // of the body
  bool resumes;            // it may go on from where its last run ended
  bool is_search = false;  // it has a stop, and any state only records the index at which it stops
};

// Runs the block and sets `done`, unless `done` is set: a value that several places may need.
struct Force {
  Slot done;
  BlockId block;
};

using Instruction = std::variant<Compute, Call, Copy, Branch, Repeat, Force>;
using Block = std::vector<Instruction>;

struct SlotInfo {
  Type type;
  // How many loops are around its lifetime. It keeps its value across the iterations of deeper ones.
  std::uint32_t depth = 0;
  // Whether it is written again after it has been read, in the same lifetime.
  bool is_mutable = false;
  // What it holds throughout: a number, or a function as runtime::Code. Other slots start as 0.
  std::variant<std::monostate, Value, Function> constant = {};
};

// The loop around a digit function. It runs after the entry block, and `Procedure::result` is the digit.
struct DigitLoop {
  Slot index;
  BlockId body;
  std::vector<Slot> carried;  // kept in the runtime::Carry between blocks
};

struct Procedure {
  static constexpr BlockId entry = 0;

  std::vector<SlotInfo> slots;  // the parameters come first; a digit function's are its captures
  std::uint32_t parameter_count = 0;
  std::vector<Block> blocks;
  Slot result = 0;
  std::optional<DigitLoop> digits;
  // Calls can take exponential time with no loop, so a procedure with many calls below it polls on entry.
  bool polls = false;

  const Value* number(Slot slot) const { return std::get_if<Value>(&slots[slot].constant); }
};

enum class Form : std::uint8_t { call, digits };

Procedure schedule(const Function& function, Form form);

// Lets std::visit take a lambda for each kind of instruction.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace primrec::ir
