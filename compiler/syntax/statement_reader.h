#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "compiler/syntax/source.h"

namespace primrec::syntax {

// Splits a stream into statements as it arrives. It decodes as `read_source` does, and skips blank lines and
// comments.
class StatementReader {
 public:
  explicit StatementReader(std::string name);
  ~StatementReader();

  // Takes any piece of the stream: a line with its "\n", or a block that ends in the middle of one.
  void feed(std::string_view bytes);
  // The stream has ended, so what is left is a statement, complete or not.
  void finish();
  // The next complete statement, which knows its line in the stream; null if there is none yet. A line that
  // starts with ':' between statements is a command, and comes back alone. Throws FileError on a statement
  // over the size limit.
  SourcePtr next();

  // After `next` gave null: whether a statement has begun and needs more lines.
  bool in_statement() const;
  // Forgets everything fed but not yet returned.
  void discard();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace primrec::syntax
