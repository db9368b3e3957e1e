#pragma once

#include <string>

// Runs the product as a user does.
namespace primrec::test {

// An empty folder that is removed with its contents.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::string& path() const { return path_; }
  std::string operator/(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

struct Outcome {
  int exit_code = 0;
  std::string out;
  std::string err;
};

// Runs a bash script in a folder, with `pipefail` set, primrec on the PATH, nothing on standard input, and
// $TMP naming an empty folder. A script that hangs ends with exit code 124.
Outcome run_shell(const std::string& script, const std::string& folder = ".");

std::string primrec_path();
// As one word for the shell.
std::string shell_quoted(const std::string& text);
std::string read_file(const std::string& path);
void write_file(const std::string& path, const std::string& text);

}  // namespace primrec::test
