#include "test/repl/conversation.h"

#include <doctest/doctest.h>
#include <poll.h>
#include <pty.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "test/shell/shell.h"

namespace primrec::test {
namespace {

constexpr int patience_milliseconds = 60'000;

pid_t fork_on_pipe(int& descriptor) {
  int ends[2];
  REQUIRE(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0);
  const pid_t child = fork();
  if (child == 0)
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(ends[1], stream);
  close(ends[1]);
  descriptor = ends[0];
  return child;
}

}  // namespace

Conversation::Conversation(Channel channel, std::vector<std::string> arguments,
                           std::vector<std::string> variables) {
  const winsize window = {24, 100, 0, 0};
  child_ = channel == Channel::terminal ? forkpty(&descriptor_, nullptr, nullptr, &window)
                                        : fork_on_pipe(descriptor_);
  REQUIRE(child_ >= 0);
  if (child_ > 0) return;

  for (const char* name : {"HOME", "XDG_STATE_HOME", "NO_COLOR", "EDITRC", "LANG", "LC_ALL"}) unsetenv(name);
  setenv("TERM", "xterm", 1);
  for (std::string& variable : variables) putenv(variable.data());
  arguments.insert(arguments.begin(), primrec_path());
  std::vector<char*> words;
  for (std::string& argument : arguments) words.push_back(argument.data());
  words.push_back(nullptr);
  execv(words[0], words.data());
  _exit(127);
}

Conversation::~Conversation() {
  if (child_ > 0) {
    kill(child_, SIGKILL);
    waitpid(child_, nullptr, 0);
  }
  close(descriptor_);
}

void Conversation::type(const std::string& keys) const {
  REQUIRE(write(descriptor_, keys.data(), keys.size()) == static_cast<ssize_t>(keys.size()));
}

bool Conversation::read_more() {
  pollfd readable = {descriptor_, POLLIN, 0};
  REQUIRE_MESSAGE(poll(&readable, 1, patience_milliseconds) == 1, "primrec fell silent after: ", unread_);
  char block[4096];
  const ssize_t size = read(descriptor_, block, sizeof block);
  if (size > 0) unread_.append(block, size);
  return size > 0;
}

std::string Conversation::expect(const std::string& text) {
  while (unread_.find(text) == std::string::npos)
    REQUIRE_MESSAGE(read_more(), "primrec ended without '", text, "' after: ", unread_);
  std::string seen = unread_.substr(0, unread_.find(text) + text.size());
  unread_.erase(0, seen.size());
  return seen;
}

int Conversation::exit_code() {
  while (read_more()) unread_.clear();
  int status = 0;
  waitpid(child_, &status, 0);
  child_ = 0;
  return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

long Conversation::resident_kibibytes() const {
  const std::string status = read_file("/proc/" + std::to_string(child_) + "/status");
  const std::string label = "RssAnon:";
  return std::stol(status.substr(status.find(label) + label.size()));
}

}  // namespace primrec::test
