#include "compiler/driver/cli/console.h"

#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "compiler/driver/files.h"

namespace primrec::driver {
namespace {

constexpr std::size_t buffer_size = 1 << 16;
constexpr std::string_view erase_line = "\r\x1b[K";

bool is_capable_terminal(int descriptor) {
  const char* terminal = std::getenv("TERM");
  return isatty(descriptor) && !(terminal && std::string_view(terminal) == "dumb");
}

}  // namespace

OutputError::OutputError(int error_number)
    : std::runtime_error(std::string("cannot write the output: ") + std::strerror(error_number)),
      pipe_closed(error_number == EPIPE) {}

bool wants_colour(int descriptor) {
  const char* no_colour = std::getenv("NO_COLOR");
  return is_capable_terminal(descriptor) && !(no_colour && *no_colour);
}

Console::Console()
    : results_on_terminal_(isatty(STDOUT_FILENO)),
      shows_status_(is_capable_terminal(STDERR_FILENO)),
      colours_messages_(wants_colour(STDERR_FILENO)) {}

void Console::write(std::string_view text) {
  if (text.empty()) return;
  const std::lock_guard lock(mutex_);
  line_open_ = text.back() != '\n';
  if (results_on_terminal_ || buffer_.size() + text.size() > buffer_size) send_buffer();
  if (results_on_terminal_ || text.size() >= buffer_size) {
    send(text);
  } else {
    buffer_ += text;
  }
  if (write_error_) throw OutputError(write_error_);
}

void Console::flush() {
  const std::lock_guard lock(mutex_);
  erase_status();
  send_buffer();
  if (write_error_) throw OutputError(write_error_);
}

void Console::end_line() {
  const std::lock_guard lock(mutex_);
  if (std::exchange(line_open_, false)) buffer_ += '\n';
}

void Console::message(std::string_view text) {
  const std::lock_guard lock(mutex_);
  erase_status();
  send_buffer();
  write_fully(STDERR_FILENO, std::string(text) + '\n');
}

void Console::refresh(std::string_view status) {
  const std::lock_guard lock(mutex_);
  send_buffer();
  const bool would_overwrite = results_on_terminal_ && line_open_;
  if (status.empty() || would_overwrite || tcgetpgrp(STDERR_FILENO) != getpgrp()) return erase_status();
  write_fully(STDERR_FILENO, std::string(erase_line).append(status));
  status_shown_ = true;
}

void Console::send(std::string_view text) {
  if (text.empty() || write_error_) return;
  if (results_on_terminal_) erase_status();
  write_error_ = write_fully(STDOUT_FILENO, text);
}

void Console::send_buffer() {
  send(buffer_);
  buffer_.clear();
}

void Console::erase_status() {
  if (std::exchange(status_shown_, false)) write_fully(STDERR_FILENO, erase_line);
}

}  // namespace primrec::driver
