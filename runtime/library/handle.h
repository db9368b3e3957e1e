#pragma once

#include <array>
#include <atomic>
#include <optional>

#include "runtime/library/constants.h"
#include "runtime/library/image.h"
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
  // Runs the word form without beginning afresh, which would take longer than a small function does. It
  // declines if there is a limit to count against, something to report or forget, or more than a little work.
  std::int64_t try_on_words(const Export& callee, const std::uint64_t* arguments) {
    if (attention_.load(std::memory_order_relaxed) != 0 || &callee == lengthy_) return word_declined;
    job_.limits.max_steps = 0;  // so that there is no more fuel than this
    context_->fuel = most_steps_on_words;
    const std::int64_t answer = callee.on_words(&*context_, arguments);
    if (answer == word_declined) lengthy_ = &callee;
    return answer;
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

  // Longer loops run faster in the general form, which has copies of them for narrow numbers.
  static constexpr std::int64_t most_steps_on_words = 4000;

  void begin();

  // First, since generated code reads it too.
  std::atomic<std::uint32_t> attention_ = 0;
  ConstantsInUse constants_;
  Limits limits_;
  Job job_;
  std::optional<Context> context_{job_};
  const Export* lengthy_ = nullptr;  // not tried on words again until a call proves short
  Message message_ = {};
};

}  // namespace primrec::runtime::library
