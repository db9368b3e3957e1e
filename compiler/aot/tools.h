#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

// Other programs, and the files that they work on.
namespace primrec::aot {

// A fault of the request or the machine, not of the program.
class BuildError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A private temporary folder, which is removed with its contents.
class WorkFolder {
 public:
  WorkFolder();
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  ~WorkFolder();

  // Absolute, so that no program takes it for a flag.
  std::string path(std::string_view name) const { return path_ + "/" + std::string(name); }
  // Gives its path.
  std::string write(std::string_view name, std::string_view bytes) const;
  std::string read(std::string_view name) const;

 private:
  std::string path_;
};

// Runs a command without a shell. If it fails, the error has its output, its role, and the environment
// variable that chooses it.
void run_tool(const WorkFolder& folder, std::vector<std::string> command, std::string_view role,
              std::string_view variable);

}  // namespace primrec::aot
