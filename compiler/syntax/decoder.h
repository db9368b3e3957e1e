#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace primrec::syntax {

// Turns a stream of bytes into the text of a Source. It tells UTF-16 and UTF-32 from UTF-8 by the first
// bytes, makes every line end "\n", drops invisible characters and undoes typesetting. Bytes of a legacy code
// page pass unchanged, for the lexer to refuse outside comments.
class Decoder {
 public:
  // Both append to `text`.
  void feed(std::string_view bytes, std::string& text);
  void finish(std::string& text);

 private:
  void decode(std::string& text, bool at_end);
  void detect_encoding();
  // Both return how many of the waiting bytes they used.
  std::size_t decode_narrow(std::string& text, bool at_end);
  std::size_t decode_wide(std::string& text, bool at_end);
  char32_t unit_at(std::size_t offset) const;
  void emit(char32_t code, std::string& text);

  std::string waiting_;
  std::uint8_t unit_bytes_ = 0;  // 0: not yet known
  bool big_endian_ = false;
  bool after_carriage_return_ = false;
};

}  // namespace primrec::syntax
