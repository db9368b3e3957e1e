#pragma once

#include <cstddef>
#include <memory>

#include "runtime/support/context.h"

namespace primrec::runtime::large {

// Uninitialised doubles, aligned for vectors and counted against the memory limit. Large blocks lie in huge
// pages and go back to a pool of the job's, since faulting them in anew can cost more than the product.
class Scratch {
 public:
  Scratch(Context& context, std::size_t count);
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  double* data() const { return data_; }

 private:
  class Pool;

  Charge charge_;
  // One of these holds the data.
  std::unique_ptr<std::byte[]> heap_;
  Ref<Pool> pool_;
  double* data_ = nullptr;
};

}  // namespace primrec::runtime::large
