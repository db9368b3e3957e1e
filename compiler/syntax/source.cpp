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
  // A final "\n" starts no line, so that an error at the end of the text has a line to show.
  for (std::size_t end = text_.find('\n'); end != std::string::npos && end + 1 < text_.size();
       end = text_.find('\n', end + 1))
    later_line_starts_.push_back(static_cast<std::uint32_t>(end + 1));
}

std::size_t Source::lines_before(std::uint32_t offset) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(later_line_starts_, offset) -
                                  later_line_starts_.begin());
}

std::uint64_t Source::line_at(std::uint32_t offset) const { return first_line_ + lines_before(offset); }

std::uint32_t Source::line_start(std::uint32_t offset) const {
  const std::size_t before = lines_before(offset);
  return before == 0 ? 0 : later_line_starts_[before - 1];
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
