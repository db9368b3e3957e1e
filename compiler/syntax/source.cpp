#include "compiler/syntax/source.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "compiler/syntax/decoder.h"
#include "compiler/syntax/unicode.h"

namespace primrec::syntax {
namespace {

constexpr std::size_t block_size = 256;

std::uint32_t count_line_ends(std::string_view text) {
  return static_cast<std::uint32_t>(std::ranges::count(text, '\n'));
}

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

FileError unreadable(const std::string& path) {
  return {fmt::format("cannot read '{}': {}", path, std::strerror(errno)), false};
}

FileError too_large(const std::string& path) {
  return {fmt::format("'{}' is too large: the limit is {} MB", path, max_source_bytes >> 20), true};
}

}  // namespace

Source::Source(std::string name, std::string text, std::uint64_t first_line)
    : name_(std::move(name)), text_(std::move(text)), first_line_(first_line) {
  std::uint32_t lines = 0;
  for (std::size_t start = 0; start <= text_.size(); start += block_size) {
    lines_before_block_.push_back(lines);
    lines += count_line_ends(std::string_view(text_).substr(start, block_size));
  }
}

// A final "\n" starts no line, so that an error at the end of the text has a line to show.
std::string_view Source::before(std::uint32_t offset) const {
  return std::string_view(text_).substr(0,
                                        std::min<std::size_t>(offset, text_.size() - text_.ends_with('\n')));
}

std::uint64_t Source::line_at(std::uint32_t offset) const {
  const std::string_view earlier = before(offset);
  const std::size_t block = earlier.size() / block_size;
  return first_line_ + lines_before_block_[block] + count_line_ends(earlier.substr(block * block_size));
}

std::uint32_t Source::line_start(std::uint32_t offset) const {
  return static_cast<std::uint32_t>(before(offset).rfind('\n') + 1);
}

Position Source::position_at(std::uint32_t offset) const {
  const std::uint32_t start = line_start(offset);
  return {line_at(offset), 1 + character_count(std::string_view(text_).substr(start, offset - start))};
}

SourcePtr make_source(std::string name, std::string_view bytes, std::uint64_t first_line) {
  Decoder decoder;
  std::string text;
  decoder.feed(bytes, text);
  decoder.finish(text);
  return std::make_shared<const Source>(std::move(name), std::move(text), first_line);
}

SourcePtr read_source(const std::string& path) {
  const std::unique_ptr<std::FILE, CloseFile> file(std::fopen(path.c_str(), "rbe"));
  struct stat status = {};
  if (!file || fstat(fileno(file.get()), &status) != 0) throw unreadable(path);
  const auto known_size = static_cast<std::size_t>(S_ISREG(status.st_mode) ? status.st_size : 0);
  if (known_size > max_source_bytes) throw too_large(path);

  Decoder decoder;
  std::string text;
  text.reserve(known_size);
  std::string block(std::size_t{1} << 16, '\0');
  std::size_t total = 0;
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    total += count;
    if (total > max_source_bytes) throw too_large(path);
    decoder.feed({block.data(), count}, text);
  }
  if (std::ferror(file.get()) != 0) throw unreadable(path);
  decoder.finish(text);
  return std::make_shared<const Source>(path, std::move(text));
}

std::string_view text_of(const Span& span) {
  if (!span.source) return {};
  return std::string_view(span.source->text()).substr(span.begin, span.end - span.begin);
}

std::uint64_t line_of(const Span& span) { return span.source ? span.source->line_at(span.begin) : 0; }

std::string place_of(const Span& span) {
  if (!span.source) return {};
  const Position position = span.source->position_at(span.begin);
  return fmt::format("{}:{}:{}", span.source->name(), position.line, position.column);
}

}  // namespace primrec::syntax
