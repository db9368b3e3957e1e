#include <unistd.h>

#include "test/files/runner.h"
#include "test/shell/shell.h"

namespace primrec::test {
namespace {

struct Example {
  std::size_t line;
  std::string command;
  std::string typed;
  std::string output;
};

std::vector<Example> read_examples(const std::string& path) {
  const std::vector<std::string> lines = lines_of(read_file(path));
  std::vector<Example> examples;
  bool in_console = false;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const std::string& line = lines[i];
    if (line.starts_with("```")) {
      in_console = line == "```console";
    } else if (in_console && line.starts_with("$ ")) {
      examples.push_back({i + 1, line.substr(2), "", ""});
    } else if (in_console && !examples.empty()) {
      Example& example = examples.back();
      if (example.command.ends_with('\\')) {
        example.command += "\n" + line;
      } else if (line.starts_with("> ") || line.starts_with(". ")) {
        example.typed += line.substr(2) + "\n";
      } else {
        example.output += line + "\n";
      }
    }
  }
  return examples;
}

std::string without_final_newlines(std::string text) {
  text.erase(text.find_last_not_of('\n') + 1);
  return text;
}

void create_shown_file(const Example& example, const TemporaryFolder& folder) {
  if (!example.command.starts_with("cat ") || example.command.find(' ', 4) != std::string::npos) return;
  const std::string path = folder / example.command.substr(4);
  if (access(path.c_str(), F_OK) != 0) write_file(path, example.output);
}

}  // namespace

Faults run_page_examples(const std::string& path) {
  const TemporaryFolder folder;
  write_file(folder / "dev", "#!/bin/sh\n[ \"$1\" = run ] && shift && exec primrec \"$@\"\n");
  run_shell("cp -r docs " + shell_quoted(folder.path()) + "; chmod +x " + shell_quoted(folder / "dev"));

  Faults faults;
  for (const Example& example : read_examples(path)) {
    create_shown_file(example, folder);
    const std::string script =
        "exec 2>&1 < <(printf %s " + shell_quoted(example.typed) + ")\n" + example.command;
    const std::string output = without_final_newlines(run_shell(script, folder.path()).out);
    if (!matches(without_final_newlines(example.output), output))
      faults.push_back(path + ":" + std::to_string(example.line) + ": " + example.command +
                       "\n--- the page shows\n" + example.output + "--- it prints\n" +
                       output.substr(0, 4000));
  }
  return faults;
}

}  // namespace primrec::test
