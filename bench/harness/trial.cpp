#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iterator>

#include "bench/harness/harness.h"

namespace primrec::bench {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

Sample run_process(Command command, const std::string& output_file) {
  std::vector<char*> arguments;
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  const int output = open(output_file.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
  require(output >= 0, output_file + " is writable");

  const auto start = Clock::now();
  // Not posix_spawn, whose child would inherit this process's peak memory.
  const pid_t child = fork();
  if (child == 0) {
    dup2(output, STDOUT_FILENO);
    execvp(arguments[0], arguments.data());
    _exit(127);
  }
  int status = -1;
  rusage usage{};
  if (child > 0) wait4(child, &status, 0, &usage);
  const double seconds = seconds_since(start);
  close(output);
  require(status == 0, command[0] + " succeeds");
  return {seconds, 1024.0 * static_cast<double>(usage.ru_maxrss)};
}

}  // namespace

Trial timed(std::function<void()> work, int calls) {
  return [work = std::move(work), calls] {
    const auto start = Clock::now();
    for (int call = 0; call < calls; ++call) work();
    return Sample{seconds_since(start) / calls, 0};
  };
}

Trial process(Command command, std::string output_file) {
  return [command = std::move(command), file = std::move(output_file)] { return run_process(command, file); };
}

std::string output_of(const Command& command) {
  const std::string file = scratch_file("output." + std::to_string(getpid()));
  run_process(command, file);
  std::ifstream stream(file, std::ios::binary);
  std::remove(file.c_str());
  return {std::istreambuf_iterator<char>(stream), {}};
}

void require(bool condition, const std::string& claim) {
  if (condition) return;
  std::fprintf(stderr, "error: it is not true that %s\n", claim.c_str());
  std::exit(EXIT_FAILURE);
}

std::string primrec() { return PRIMREC_BINARY_DIR "/primrec"; }
std::string peer(const std::string& name) { return scratch_file("peer_" + name); }
std::string source_file(const std::string& path) { return PRIMREC_SOURCE_DIR "/" + path; }
std::string scratch_file(const std::string& name) { return PRIMREC_BINARY_DIR "/bench/" + name; }

}  // namespace primrec::bench
