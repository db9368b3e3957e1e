#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace primrec::driver {

struct Completions {
  std::size_t typed = 0;           // how many bytes of each word the line already has
  std::vector<std::string> words;  // sorted
};

// Reads lines from the terminal through libedit, with a history that lasts between sessions.
class LineEditor {
 public:
  // Gets the line up to the cursor.
  using Completer = std::function<Completions(std::string_view)>;

  struct Input {
    std::string line;  // with its newline
    bool interrupted = false;
    bool ended = false;
  };

  explicit LineEditor(Completer completer);
  ~LineEditor();

  Input read(std::string_view prompt);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace primrec::driver
