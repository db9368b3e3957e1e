#include "compiler/driver/cli/json.h"

#include <fmt/core.h>

namespace primrec::driver {
namespace {

// Of the well-formed UTF-8 sequence of two to four bytes that the text starts with; 0 if there is none.
std::size_t sequence_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0; };
  const int lead = byte(0);
  if (lead < 0xc2 || lead > 0xf4) return 0;
  // These bounds leave out overlong forms, surrogates, and what lies past U+10FFFF.
  const int lowest = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  const int highest = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  if (byte(1) < lowest || byte(1) > highest) return 0;
  const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  for (std::size_t i = 2; i < length; ++i)
    if ((byte(i) & 0xc0) != 0x80) return 0;
  return length;
}

}  // namespace

std::string json_escaped(std::string_view text) {
  std::string json;
  json.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    if (byte == '"' || byte == '\\') {
      json += {'\\', text[i]};
    } else if (byte < 0x20) {
      json += byte == '\n' ? "\\n" : fmt::format("\\u{:04x}", byte);
    } else if (byte < 0x80) {
      json += text[i];
    } else if (const std::size_t length = sequence_length(text.substr(i))) {
      json += text.substr(i, length);
      i += length - 1;
    } else {
      json += "\\ufffd";
    }
  }
  return json;
}

}  // namespace primrec::driver
