#include <fmt/core.h>
#include <gmp.h>

#include <cstdlib>
#include <system_error>

#include "compiler/driver/cli/command.h"
#include "compiler/driver/cli/heap.h"
#include "compiler/driver/cli/monitor.h"

namespace primrec::driver {
namespace {

constexpr CommandEntry repl = {"", "[FILE...]", "Start the REPL, or answer piped statements", make_repl};

std::string overview() {
  std::string text = "A compiler for primitive recursive terms and the real numbers that they define.\n\n";
  const auto add_row = [&](const std::string& usage, std::string_view summary) {
    text += fmt::format("  primrec {:<27} {}\n", usage, summary);
  };
  add_row(std::string(repl.operands), repl.summary);
  for (const CommandEntry& entry : commands())
    add_row(fmt::format("{} {}", entry.name, entry.operands), entry.summary);
  add_row("COMMAND --help", "List the flags of a command");
  add_row("--version", "Print the version");
  return text +
         "\nExit codes: 0 done, 1 an error in the program, 2 wrong usage or a file error,\n"
         "3 a limit reached or a question undecided, 130 interrupted.\n";
}

void dispatch(Shell& shell, std::vector<std::string> words) {
  if (!words.empty() && words[0] == "--version")
    return shell.console().write("primrec " PRIMREC_VERSION "\n");
  if (!words.empty() && words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  auto name = words.begin();
  if (name == words.end() || !find_command(*name)) {
    const std::string summary = overview();
    Invocation fallback(shell, {repl.name, repl.operands, summary, repl.make}, "primrec");
    // Flags may come before the command.
    while (name != words.end() && name->starts_with('-'))
      name += fallback.arguments().takes_value(*name) && name + 1 != words.end() ? 2 : 1;
    if (name == words.end() || !find_command(*name)) return fallback.run(std::move(words));
  }
  Invocation invocation(shell, *find_command(*name), "primrec " + *name);
  words.erase(name);
  invocation.run(std::move(words));
}

// The runtime checks each size against --max-memory first, but the system may have less to give. GMP cannot
// go on from there, and would abort.
void allocate_for_gmp(Shell& shell) {
  static Shell* reporter;
  reporter = &shell;
  static constexpr auto checked = [](void* block, std::size_t size) {
    if (!block) reporter->abandon("the machine is out of memory");
    return in_huge_pages(block, size);
  };
  mp_set_memory_functions(
      [](std::size_t size) { return checked(std::malloc(size), size); },
      [](void* block, std::size_t, std::size_t size) { return checked(std::realloc(block, size), size); },
      nullptr);
}

int run(Shell& shell, std::vector<std::string> words) {
  try {
    const Monitor monitor(shell);
    shell.attempt([&] { dispatch(shell, std::move(words)); });
    shell.console().flush();
  } catch (const OutputError& error) {
    if (error.pipe_closed) return shell.exit_code();
    shell.console().message(render_all({{{}, error.what()}}, shell.console().colours_messages()));
    return exit_usage;
  } catch (const std::system_error& error) {
    shell.abandon(std::string("cannot start a thread: ") + error.what());
  }
  return shell.exit_code();
}

int run_process(std::vector<std::string> words) {
  tune_heap();
  Shell shell;
  allocate_for_gmp(shell);
  const int exit_code = run(shell, std::move(words));
  // Freeing a large program takes as long as reading it did, and only a leak checker gains from that.
  if (!PRIMREC_IS_SANITIZED) std::_Exit(exit_code);
  return exit_code;
}

}  // namespace
}  // namespace primrec::driver

int main(int argc, char** argv) { return primrec::driver::run_process({argv + 1, argv + argc}); }
