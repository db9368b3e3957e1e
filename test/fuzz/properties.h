#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

// What must hold for any bytes at all. Each aborts if it does not.
namespace primrec::fuzz {

inline std::string_view as_bytes(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

// Every node lies within its parent, and every error can be shown, briefly.
void parses_or_is_refused(std::string_view bytes, const std::string& file_name);
// The statements of a stream do not depend on the pieces in which it arrives.
void splits_alike(std::string_view bytes);
// What the checker accepts lowers to valid IR, and can be saved and loaded again with the same types. It
// skips a text that might import, which would read other files.
void checks_or_is_refused(std::string_view bytes, const std::string& file_name);
// The same, for a statement at a time.
void enters_or_is_refused(std::string_view bytes);

}  // namespace primrec::fuzz
