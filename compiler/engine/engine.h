#pragma once

#include <memory>
#include <string>

#include "compiler/ir/expr.h"
#include "runtime/exact/closure.h"

namespace primrec::engine {

enum class Mode : std::uint8_t {
  automatic,  // interprets first, and restarts in native code what runs long enough to repay compiling
  jit,
  interpreter,
};

// Runs the IR. The values that it gives may outlive it.
class Engine {
 public:
  explicit Engine(Mode mode);
  ~Engine();

  // Code for a function with one result. It is translated when first called, and kept for later statements.
  runtime::Ref<const runtime::Code> load(const ir::Function& function);
  // Call between statements to let go of code that is no longer used.
  void age();
  // Time spent in LLVM so far.
  double compile_seconds() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

enum class Listing : std::uint8_t { llvm, assembly };

// What the JIT makes of a function, its callees and its closures.
std::string native_listing(const ir::Function& function, Listing listing);

}  // namespace primrec::engine
