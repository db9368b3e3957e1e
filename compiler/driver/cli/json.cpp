#include "compiler/driver/cli/json.h"

#include <fmt/core.h>

#include "compiler/syntax/unicode.h"

namespace primrec::driver {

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
    } else if (const auto [code, length] = syntax::first_character(text.substr(i));
               code != syntax::stray_byte) {
      json += text.substr(i, length);
      i += length - 1;
    } else {
      json += "\\ufffd";
    }
  }
  return json;
}

}  // namespace primrec::driver
