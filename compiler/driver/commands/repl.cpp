#include "compiler/driver/repl/repl.h"

#include <unistd.h>

#include "compiler/driver/cli/command.h"

namespace primrec::driver {
namespace {

class StartRepl : public Command {
  void declare(Arguments& arguments, Settings& settings) override {
    arguments.operands("FILE", "Files to load and run first", paths_, Need::optional);
    declare_notation(arguments, settings);
    declare_engine(arguments, settings);
  }

  void run(Shell& shell) override {
    if (!paths_.empty() && paths_[0].find_first_of("./") == std::string::npos &&
        access(paths_[0].c_str(), F_OK) != 0)
      throw UsageError("there is no command, flag or file called '" + paths_[0] + "' (see `primrec --help`)");

    Repl repl(shell);
    const bool interactive = isatty(STDIN_FILENO);
    shell.mode = interactive ? Shell::Mode::interactive : Shell::Mode::piped;
    if (!shell.attempt([&] { repl.load(paths_); }) && shell.exit_code() == exit_usage) return;
    if (!interactive) return repl.run_pipe();
    repl.run_terminal();
    shell.forget_failures();
  }

  std::vector<std::string> paths_;
};

}  // namespace

std::unique_ptr<Command> make_repl() { return std::make_unique<StartRepl>(); }

}  // namespace primrec::driver
