#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "compiler/ir/procedure.h"
#include "runtime/exact/closure.h"

namespace primrec::ir {

// Gives the code of a function that a procedure calls or holds.
using Linker = FunctionRef<runtime::Ref<const runtime::Code>(const Function&)>;

// How many instructions the interpreter may still run before it asks what to do.
struct Allowance {
  std::int64_t left = INT64_MAX;
  // Grants more, or throws to abandon the run.
  virtual void exhausted() { left = INT64_MAX; }

  Allowance() = default;
  Allowance(const Allowance&) = delete;
  virtual ~Allowance() = default;
};

// A procedure flattened for the interpreter. Any number of threads may run it at once.
class Bytecode {
 public:
  Bytecode(const Procedure& procedure, Linker link);

  Value call(runtime::Context& context, runtime::Arguments arguments, Allowance& allowance) const;
  void fill(runtime::Context& context, runtime::Arguments captures, const runtime::DigitBlock& block,
            runtime::Carry& carry, Allowance& allowance) const;

  // An estimate of the steps in one pass, loops aside: long code is mostly branches that are not taken.
  std::int64_t typical_length() const {
    return static_cast<std::int64_t>(std::min<std::size_t>(steps_.size(), 48));
  }

 private:
  class Assembler;
  class Frame;

  enum class Opcode : std::uint8_t {
    // Inline on words, else through `kernel`.
    add,
    subtract,
    multiply,
    quotient,
    remainder,
    monus,
    less,
    equal,

    kernel,  // `b` operands, listed from operands_[a]
    call,    // the same, with the code first
    copy,
    swap,
    jump,  // jumps go to `target`
    jump_if_zero,
    iterate,  // counts a step, and jumps while the index `a` is below the count `b`
    iterate_for_ever,
    enter,  // unless slot `a` is set: puts the way back in it, and jumps
    leave,  // jumps to where slot `a` says
    finish,
  };

  struct Step {
    Opcode opcode;
    std::uint32_t target = 0;
    std::uint32_t a = 0;
    std::uint32_t b = 0;
    const runtime::Kernel* kernel = nullptr;
  };

  void run(runtime::Context& context, Value* slots, std::uint32_t start, Allowance& allowance) const;
  Value apply(runtime::Context& context, const Step& step, const Value* slots) const;

  std::vector<Step> steps_;
  std::vector<Slot> operands_;
  std::vector<Value> initial_;  // the frame, with its constants
  std::vector<Slot> carried_;
  Slot result_ = 0;
  Slot digit_index_ = 0;
  std::uint32_t digit_start_ = 0;
  bool polls_ = false;
};

}  // namespace primrec::ir
