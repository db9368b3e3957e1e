#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

namespace primrec::test {

// A running primrec, and both ends of what it reads and writes.
class Conversation {
 public:
  enum class Channel { terminal, pipe };

  // It has no home and no locale, unless the `variables`, each as NAME=value, give one.
  Conversation(Channel channel, std::vector<std::string> arguments, std::vector<std::string> variables = {});
  Conversation(const Conversation&) = delete;
  Conversation& operator=(const Conversation&) = delete;
  ~Conversation();

  void type(const std::string& keys) const;
  // Waits for the text, and gives all that came up to its end. The test fails if it never comes.
  std::string expect(const std::string& text);
  // Waits for the end of the process.
  int exit_code();
  long resident_kibibytes() const;

 private:
  bool read_more();

  pid_t child_ = 0;
  int descriptor_ = -1;
  std::string unread_;
};

}  // namespace primrec::test
