#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "compiler/driver/cli/shell.h"

namespace primrec::driver {

// Attends to the user while the shell computes. It passes on Ctrl-C, flushes results that are waiting behind
// a slow statement, and shows progress. There is one in a process.
class Monitor {
 public:
  explicit Monitor(Shell& shell);
  ~Monitor();

 private:
  void watch();
  void attend(double statement_seconds);

  Shell& shell_;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace primrec::driver
