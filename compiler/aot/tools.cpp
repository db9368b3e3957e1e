#include "compiler/aot/tools.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace primrec::aot {
namespace {

// Gives an errno, or 0.
int start(std::vector<std::string>& command, const std::string& log, pid_t& child) {
  std::vector<char*> words;
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  const int error = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

}  // namespace

WorkFolder::WorkFolder() {
  const char* chosen = std::getenv("TMPDIR");
  const std::filesystem::path parent = chosen && *chosen ? chosen : "/tmp";
  path_ = std::filesystem::absolute(parent / "primrec-XXXXXX");
  if (!mkdtemp(path_.data()))
    throw BuildError(
        fmt::format("cannot make a temporary folder in '{}': {}", parent.string(), std::strerror(errno)));
}

WorkFolder::~WorkFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string WorkFolder::write(std::string_view name, std::string_view bytes) const {
  std::ofstream stream(path(name), std::ios::binary);
  if (!(stream << bytes).flush())
    throw BuildError(fmt::format("cannot write '{}': {}", path(name), std::strerror(errno)));
  return path(name);
}

std::string WorkFolder::read(std::string_view name) const {
  const std::ifstream stream(path(name), std::ios::binary);
  if (!stream) throw BuildError(fmt::format("cannot read '{}': {}", path(name), std::strerror(errno)));
  std::ostringstream bytes;
  bytes << stream.rdbuf();
  return std::move(bytes).str();
}

void run_tool(const WorkFolder& folder, std::vector<std::string> command, std::string_view role,
              std::string_view variable) {
  pid_t child = 0;
  if (const int error = start(command, folder.path("log"), child))
    throw BuildError(fmt::format("cannot run {} '{}': {}; install it, or name another in ${}", role,
                                 command[0], std::strerror(error), variable));
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (status == 0) return;
  std::string output = folder.read("log");
  if (output.ends_with('\n')) output.pop_back();
  throw BuildError(fmt::format("{} '{}' {} {}{}{}", role, command[0],
                               WIFEXITED(status) ? "failed with exit code" : "was ended by signal",
                               WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status),
                               output.empty() ? "" : ":\n", output));
}

}  // namespace primrec::aot
