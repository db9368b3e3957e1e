#pragma once

#include <array>
#include <atomic>
#include <optional>

#include "runtime/library/constants.h"
#include "runtime/library/status.h"
#include "runtime/support/context.h"

namespace primrec::runtime::library {

// Of a fixed size, so that reporting a failure cannot fail.
using Message = std::array<char, 1024>;

// Call in a catch block.
Status describe_failure(Message& message) noexcept;

// What a C caller knows as a context. One thread uses it at a time, and any may cancel it.
class Handle {
 public:
  Handle();

  // Runs one call under the limits, with the default floating-point environment.
  Status run(FunctionRef<void(Context&)> work) noexcept;
  // For a call that need not begin afresh, as there is no limit to count against and nothing to report or
  // forget. Otherwise null.
  Context* settled_context() {
    return attention_.load(std::memory_order_relaxed) == 0 ? &*context_ : nullptr;
  }

  Limits& limits_to_change();
  // Interrupts the running call, or else the next. Safe in a signal handler.
  void cancel();
  // Frees the caches, and withdraws a cancellation.
  void clear();
  std::uint64_t bytes_kept() const { return job_.bytes_charged(); }

  const Message& message() const { return message_; }
  // Leaves a message from a call that succeeds.
  void note(const std::string& text);

 private:
  enum Attention : std::uint32_t { cancelled = 1, unsettled = 2 };

  void begin();

  // First, since generated code reads it too.
  std::atomic<std::uint32_t> attention_ = 0;
  ConstantsInUse constants_;
  Job job_;
  std::optional<Context> context_{job_};
  Message message_ = {};
};

}  // namespace primrec::runtime::library
