#pragma once

#include <mutex>
#include <stdexcept>
#include <string>
#include <string_view>

namespace primrec::driver {

// Stdout can take no more, so the program ends.
class OutputError : public std::runtime_error {
 public:
  explicit OutputError(int error_number);
  bool pipe_closed;
};

bool wants_colour(int descriptor);

// Stdout and stderr, kept in order. Any thread may use it.
class Console {
 public:
  Console();

  // Results, buffered unless they go to a terminal. Both throw OutputError.
  void write(std::string_view text);
  void flush();
  // Ends a line that a failure cut short.
  void end_line();

  // A line on stderr, after the results so far.
  void message(std::string_view text);
  // Flushes, and shows a line on the terminal until other text comes. An empty one shows nothing.
  void refresh(std::string_view status);

  bool shows_status() const { return shows_status_; }
  bool colours_messages() const { return colours_messages_; }

 private:
  void send(std::string_view text);
  void send_buffer();
  void erase_status();

  const bool results_on_terminal_;
  const bool shows_status_;
  const bool colours_messages_;
  std::mutex mutex_;
  std::string buffer_;
  int write_error_ = 0;
  bool line_open_ = false;
  bool status_shown_ = false;
};

}  // namespace primrec::driver
