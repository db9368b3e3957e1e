#pragma once

#include <atomic>
#include <cstdint>

#include "runtime/exact/kernel.h"

// Tables of pure functions of one small natural. They fill as they are used, within the memory limit, and all
// of a job's threads share them.
namespace primrec::runtime {

// What generated code reads. For an argument from `limit` on, it asks the kernel.
struct TableView {
  std::atomic<std::uint64_t> limit = 0;  // it only grows
  // Of a function: a byte each, the value plus 1, or 0 if the kernel must be asked. Of isprime: what `sieve`
  // makes, with one more word than `limit` needs.
  const void* entries = nullptr;
};

// The table of `code`, or of isprime if that is 0.
const TableView& table_view(Context& context, const Value& code);

namespace kernels {
PRIMREC_DECLARE_KERNEL(tabulated);  // (code, argument)
PRIMREC_DECLARE_KERNEL(sieved);     // (0, argument): isprime
}  // namespace kernels

}  // namespace primrec::runtime
