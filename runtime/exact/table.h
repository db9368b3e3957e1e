#pragma once

#include <cstdint>

#include "runtime/exact/kernel.h"

// Tables of pure functions of one small natural. They fill as they are used, within the memory limit, and all
// of a job's threads share them.
namespace primrec::runtime {

inline constexpr std::uint64_t table_capacity = std::uint64_t{1} << 32;

// One byte for each argument below `table_capacity`: the value plus 1, or 0 if the kernel must be asked.
// It is the table of `code`, or of isprime if that is 0; and null if there is no address space for it.
const std::uint8_t* table_entries(Context& context, const Value& code);

namespace kernels {
PRIMREC_DECLARE_KERNEL(tabulated);  // (code, argument)
PRIMREC_DECLARE_KERNEL(sieved);     // (0, argument): isprime
}  // namespace kernels

}  // namespace primrec::runtime
