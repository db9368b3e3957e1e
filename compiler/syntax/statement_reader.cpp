#include "compiler/syntax/statement_reader.h"

#include "compiler/syntax/decoder.h"
#include "compiler/syntax/lexer.h"

namespace primrec::syntax {

struct StatementReader::State {
  // Whether the statement ends with this line.
  bool scan(std::string_view line);
  SourcePtr take_statement();
  void drop_scanned();

  std::string name;
  Decoder decoder;
  bool finished = false;
  std::string text;
  // Offsets into `text`, in rising order: the statement's start, the end of its lines so far, and the end of
  // what is known to hold no further line end.
  std::size_t start = 0;
  std::size_t scanned = 0;
  std::size_t searched = 0;
  std::uint64_t first_line = 1;
  std::uint64_t next_line = 1;
  StatementExtent extent;
};

bool StatementReader::State::scan(std::string_view line) {
  Lexer lexer(line);
  for (Token token = lexer.next(); token.kind != TokenKind::end_of_text; token = lexer.next()) {
    if (!extent.has_begun() && line[token.begin] == ':') return true;
    extent.see(token.kind);
  }
  return extent.has_begun() && !extent.goes_on();
}

SourcePtr StatementReader::State::take_statement() {
  auto source = std::make_shared<const Source>(name, text.substr(start, scanned - start), first_line);
  drop_scanned();
  return source;
}

void StatementReader::State::drop_scanned() {
  start = scanned;
  first_line = next_line;
  extent = {};
}

StatementReader::StatementReader(std::string name) : state_(std::make_unique<State>()) {
  state_->name = std::move(name);
}

StatementReader::~StatementReader() = default;

void StatementReader::feed(std::string_view bytes) {
  State& state = *state_;
  state.text.erase(0, state.start);
  state.scanned -= state.start;
  state.searched -= state.start;
  state.start = 0;
  state.decoder.feed(bytes, state.text);
}

void StatementReader::finish() {
  State& state = *state_;
  state.decoder.finish(state.text);
  if (state.scanned < state.text.size() && !state.text.ends_with('\n')) state.text += '\n';
  state.finished = true;
}

SourcePtr StatementReader::next() {
  State& state = *state_;
  while (true) {
    const std::size_t line_end = state.text.find('\n', state.searched);
    state.searched = line_end == std::string::npos ? state.text.size() : line_end + 1;
    if (state.searched - state.start > max_source_bytes) {
      discard();
      throw FileError(
          "a statement is too large: the limit is " + std::to_string(max_source_bytes >> 20) + " MB", true);
    }
    if (line_end == std::string::npos) break;
    const bool complete =
        state.scan(std::string_view(state.text).substr(state.scanned, line_end - state.scanned));
    state.scanned = state.searched;
    ++state.next_line;
    if (complete) return state.take_statement();
    if (!state.extent.has_begun()) state.drop_scanned();
  }
  return state.finished && state.extent.has_begun() ? state.take_statement() : nullptr;
}

bool StatementReader::in_statement() const { return state_->extent.has_begun(); }

void StatementReader::discard() {
  state_->text.clear();
  state_->scanned = state_->searched = 0;
  state_->drop_scanned();
}

}  // namespace primrec::syntax
