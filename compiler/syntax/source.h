#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/syntax/span.h"

namespace primrec::syntax {

inline constexpr std::size_t max_source_bytes = std::size_t{100} << 20;
inline constexpr std::uint32_t max_nesting = 10'000;

// Both count from 1, the column in characters.
struct Position {
  std::uint64_t line = 0;
  std::uint64_t column = 0;
};

// A named text with "\n" for line ends. It is UTF-8, apart from stray bytes that only a comment may hold.
class Source {
 public:
  Source(std::string name, std::string text, std::uint64_t first_line = 1);

  const std::string& name() const { return name_; }
  const std::string& text() const { return text_; }
  std::uint64_t line_at(std::uint32_t offset) const;
  Position position_at(std::uint32_t offset) const;
  // The offset at which the line that holds `offset` starts.
  std::uint32_t line_start(std::uint32_t offset) const;

 private:
  std::string_view before(std::uint32_t offset) const;

  std::string name_;
  std::string text_;
  std::uint64_t first_line_;
  // For each block of the text. An entry for each line could be four times the size of the text.
  std::vector<std::uint32_t> lines_before_block_;
};

using SourcePtr = std::shared_ptr<const Source>;

// The message names the file and the cause.
class FileError : public std::runtime_error {
 public:
  FileError(const std::string& message, bool over_limit)
      : std::runtime_error(message), too_large(over_limit) {}
  bool too_large;
};

// Both decode the bytes as a `Decoder` does.
SourcePtr make_source(std::string name, std::string_view bytes, std::uint64_t first_line = 1);
// Reads a file or a pipe. Throws FileError.
SourcePtr read_source(const std::string& path);

std::string_view text_of(const Span& span);
// The line on which the span begins; 0 if it is nowhere.
std::uint64_t line_of(const Span& span);
// "file:line:column"; empty if the span is nowhere.
std::string place_of(const Span& span);

}  // namespace primrec::syntax
