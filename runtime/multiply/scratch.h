#pragma once

#include <cstddef>

#include "runtime/support/context.h"

namespace primrec::runtime::large {

// Uninitialised doubles, aligned for vectors and counted against the memory limit. Large blocks lie in huge
// pages and go back to a pool of the job's, since faulting them in anew would cost a third of a product.
class Scratch {
 public:
  Scratch(Context& context, std::size_t count);
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  double* data() const { return data_; }

 private:
  struct Block {
    void* start = nullptr;
    std::size_t capacity = 0;
    std::size_t touched = 0;
  };
  class Pool;

  Charge charge_;
  Ref<Pool> pool_;  // null if the block is from the heap
  Block block_;
  double* data_;
};

}  // namespace primrec::runtime::large
