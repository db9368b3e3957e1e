#pragma once

namespace primrec::runtime {

// The message for a size that no limit on memory would allow.
inline constexpr const char* too_large_to_hold = "a number is too large to hold in memory";

}  // namespace primrec::runtime
