#include "test/files/runner.h"

#include <doctest/doctest.h>
#include <glob.h>

#include <atomic>
#include <cstdlib>
#include <sstream>
#include <thread>

#include "test/shell/shell.h"

namespace primrec::test {

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

bool matches(std::string_view pattern, std::string_view text) {
  constexpr std::string_view anything = "...";
  std::size_t gap = pattern.find(anything);
  if (gap == std::string_view::npos) return pattern == text;
  if (!text.starts_with(pattern.substr(0, gap))) return false;
  text.remove_prefix(gap);
  while (true) {
    pattern.remove_prefix(gap + anything.size());
    gap = pattern.find(anything);
    if (gap == std::string_view::npos) return text.ends_with(pattern);
    const std::size_t found = text.find(pattern.substr(0, gap));
    if (found == std::string_view::npos) return false;
    text.remove_prefix(found + gap);
  }
}

namespace {

std::vector<std::string> selected_files(const char* pattern) {
  const char* only = std::getenv("ONLY");
  std::vector<std::string> paths;
  glob_t found{};
  glob(pattern, GLOB_BRACE, nullptr, &found);
  for (std::size_t i = 0; i < found.gl_pathc; ++i)
    if (std::string path = found.gl_pathv[i]; !only || path.find(only) != std::string::npos)
      paths.push_back(path);
  CHECK_MESSAGE(found.gl_pathc > 0, "no file is called ", std::string(pattern));
  globfree(&found);
  return paths;
}

void check_files(const char* pattern, Faults (*run)(const std::string&)) {
  const std::vector<std::string> paths = selected_files(pattern);
  std::vector<Faults> faults(paths.size());
  std::atomic<std::size_t> next = 0;
  std::vector<std::thread> workers(std::max(1U, std::thread::hardware_concurrency()));
  for (std::thread& worker : workers)
    worker = std::thread([&] {
      for (std::size_t i = next++; i < paths.size(); i = next++) faults[i] = run(paths[i]);
    });
  for (std::thread& worker : workers) worker.join();
  for (const Faults& of_file : faults)
    CHECK_MESSAGE(of_file.empty(), [&] {
      std::string report;
      for (const std::string& fault : of_file) report += "\n" + fault;
      return report;
    }());
}

TEST_CASE("file tests") { check_files("{test/files/*,docs/examples}/*.{pr,mgrf}", run_file_test); }

TEST_CASE("examples in the docs") { check_files("{README,docs/*}.md", run_page_examples); }

TEST_CASE("the runner notices each kind of fault") {
  const TemporaryFolder folder;
  const auto faults_of = [&](const std::string& text, Faults (*run)(const std::string&) = run_file_test) {
    write_file(folder / "case", text);
    return run(folder / "case").size();
  };
  CHECK(faults_of("# RUN: echo abc; echo oops >&2; exit 3\n# OUT: a...\n# ERR: oop\n# EXIT: 3\n") == 0);
  CHECK(faults_of("# RUN: echo abc\n# OUT: ab\n") == 1);
  CHECK(faults_of("# RUN: echo abc\n") == 1);
  CHECK(faults_of("# RUN: echo abc >&2\n") == 1);
  CHECK(faults_of("# RUN: echo a b >&2\n# ERR: b\n# ERR: a\n") == 1);
  CHECK(faults_of("# RUN: false\n") == 1);
  CHECK(faults_of("# RUN: echo abc\n# MATCH: ^b\n") == 1);
  CHECK(faults_of("# RUN: echo abc\n# NO-MATCH: x|b\n") == 1);
  CHECK(faults_of("# RUN: echo abc\n# NO-MATCH: (\n") == 1);
  CHECK(faults_of("```console\n$ cat a\nxy\n$ rev a\nyx\n```\n", run_page_examples) == 0);
  CHECK(faults_of("```console\n$ echo 1\n2\n```\n", run_page_examples) == 1);
}

}  // namespace
}  // namespace primrec::test
