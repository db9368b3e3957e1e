#pragma once

#include <string>
#include <string_view>

namespace primrec::driver {

// A byte that is not UTF-8 becomes U+FFFD.
std::string json_escaped(std::string_view text);
inline std::string json_string(std::string_view text) { return '"' + json_escaped(text) + '"'; }

}  // namespace primrec::driver
