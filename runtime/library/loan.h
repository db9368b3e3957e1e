#pragma once

#include <atomic>

#include "runtime/library/handle.h"

namespace primrec::runtime::library {

// A handle with the default limits, lent to one call that brought none. Making a handle costs far more than a
// small call does, so they wait in a pool until the library is unloaded.
class Loan {
 public:
  // Never shares a cache line, since threads take neighbouring places.
  struct alignas(64) Place {
    std::atomic<bool> taken = false;
    Handle* handle = nullptr;

    bool take() { return !taken.exchange(true, std::memory_order_acquire); }
    void leave() { taken.store(false, std::memory_order_release); }
  };

  Loan();
  Loan(const Loan&) = delete;
  Loan& operator=(const Loan&) = delete;
  ~Loan();

  // Null if there is no memory for one.
  Handle* handle() const { return handle_; }

 private:
  Place* place_ = nullptr;  // null if all were taken
  Handle* handle_ = nullptr;
};

// Null if there is no memory.
Handle* new_handle() noexcept;

}  // namespace primrec::runtime::library
