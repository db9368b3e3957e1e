#include "test/shell/shell.h"

#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace primrec::test {

TemporaryFolder::TemporaryFolder() : path_(std::filesystem::temp_directory_path() / "primrec-test-XXXXXX") {
  if (!mkdtemp(path_.data())) throw std::runtime_error("cannot create " + path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

Outcome run_shell(const std::string& script, const std::string& folder) {
  const TemporaryFolder streams;
  const TemporaryFolder scratch;
  write_file(streams / "script", script);
  const std::string command = "cd " + shell_quoted(folder) + " && PATH=" + shell_quoted(PRIMREC_BINARY_DIR) +
                              ":\"$PATH\" TMP=" + shell_quoted(scratch.path()) +
                              " timeout 120 bash -o pipefail " + shell_quoted(streams / "script") +
                              " </dev/null >" + shell_quoted(streams / "out") + " 2>" +
                              shell_quoted(streams / "err");
  const int status = std::system(command.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(streams / "out"),
          read_file(streams / "err")};
}

std::string primrec_path() { return PRIMREC_BINARY_DIR "/primrec"; }

std::string shell_quoted(const std::string& text) {
  std::string quoted = "'";
  for (const char character : text) quoted += character == '\'' ? "'\\''" : std::string(1, character);
  return quoted + "'";
}

std::string read_file(const std::string& path) {
  const std::ifstream stream(path, std::ios::binary);
  if (!stream) throw std::runtime_error("cannot read " + path);
  std::ostringstream text;
  text << stream.rdbuf();
  return text.str();
}

void write_file(const std::string& path, const std::string& text) {
  std::ofstream stream(path, std::ios::binary);
  if (!(stream << text).flush()) throw std::runtime_error("cannot write " + path);
}

}  // namespace primrec::test
