#include "compiler/syntax/diagnostic.h"

#include <algorithm>

#include "compiler/syntax/source.h"
#include "compiler/syntax/unicode.h"

namespace primrec::syntax {
namespace {

constexpr std::string_view bold = "\x1b[1m";
constexpr std::string_view red = "\x1b[1;31m";
constexpr std::string_view green = "\x1b[1;32m";
constexpr std::string_view cyan = "\x1b[1;36m";

// How much of a long line is shown, in bytes.
constexpr std::size_t shown_width = 120;
constexpr std::size_t shown_before_caret = 60;

std::size_t columns_of(char32_t code) {
  const bool combines = code >= 0x300 && code <= 0x36F;
  const bool is_wide = (code >= 0x2E80 && code <= 0xD7A3) || (code >= 0xFF01 && code <= 0xFF60) ||
                       (code >= 0x1F300 && code <= 0x1FAFF);
  return combines ? 0 : is_wide ? 2 : 1;
}

struct Snippet {
  std::string line;
  std::string indent;
  std::string marker;
};

Snippet snippet_of(const Span& span) {
  const std::string_view text = span.source->text();
  const std::size_t line_start = span.source->line_start(span.begin);
  const std::size_t line_end = std::min(text.find('\n', line_start), text.size());
  std::size_t offset = line_start;
  if (line_end - line_start > shown_width && span.begin - line_start > shown_before_caret) {
    offset = span.begin - shown_before_caret;
    while (offset < span.begin && is_continuation_byte(text[offset])) ++offset;
  }

  Snippet snippet;
  if (offset > line_start) snippet = {"...", "   ", ""};
  for (const std::size_t end = std::min(line_end, offset + shown_width); offset < end;) {
    const auto [code, length] = first_character(text.substr(offset));
    const bool printable = code == '\t' || (code != stray_byte && !is_control(code));
    snippet.line += printable ? text.substr(offset, length) : "?";
    if (offset < span.begin)
      snippet.indent.append(columns_of(code), code == '\t' ? '\t' : ' ');
    else if (offset < span.end)
      snippet.marker.append(columns_of(code), '~');
    offset += length;
  }
  if (offset < line_end) snippet.line += "...";
  snippet.marker.replace(0, 1, "^");
  return snippet;
}

class Renderer {
 public:
  explicit Renderer(bool colour) : colour_(colour) {}

  void add(const Span& span, std::string_view label, std::string_view style, const std::string& message) {
    if (span.source) paint(bold, place_of(span) + ": ");
    paint(style, label);
    text += " " + message + "\n";
    if (!span.source) return;
    const Snippet snippet = snippet_of(span);
    text += "  " + snippet.line + "\n  " + snippet.indent;
    paint(green, snippet.marker);
    text += '\n';
  }

  std::string text;

 private:
  void paint(std::string_view style, std::string_view piece) {
    if (colour_) text += style;
    text += piece;
    if (colour_) text += "\x1b[0m";
  }

  bool colour_;
};

}  // namespace

std::string render(const Diagnostic& diagnostic, bool colour) {
  Renderer renderer(colour);
  const bool is_error = diagnostic.severity == Severity::error;
  renderer.add(diagnostic.span, is_error ? "error:" : "note:", is_error ? red : cyan, diagnostic.message);
  for (const Note& note : diagnostic.notes)
    renderer.add(note.span, note.span.source ? "note:" : "hint:", cyan, note.message);
  return std::move(renderer.text);
}

std::string summary(const Diagnostic& diagnostic) {
  std::string text = diagnostic.message;
  for (const Note& note : diagnostic.notes)
    if (!note.span.source) text += "; " + note.message;
  return text;
}

}  // namespace primrec::syntax
